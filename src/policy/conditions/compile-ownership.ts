// A short cut for the commonest condition, `resource.owner == user.name`, and for others of its shape.
import { type Compiled, compileTerm } from './compile-terms';
import type { Comparison } from './syntax';
import { isWellFormed } from './texts';

/** Answers where a plain resource holds a string and the other side is one. All else is left to `general`. */
export function withOwnershipShortCut({ op, left, right }: Comparison, general: Compiled<boolean>): Compiled<boolean> {
  const [field, other] = left.op === 'field' && left.root === 'resource' ? [left, right] : [right, left];
  if (op !== '==' || field.op !== 'field' || field.root !== 'resource') return general;
  const [key, deeper] = field.path;
  const mayBeText = other.op === 'literal' ? typeof other.value === 'string' : other.op === 'field';
  if (key === undefined || deeper !== undefined || !mayBeText) return general;
  const readOther = compileTerm(other);
  return (inputs) => {
    const resource = inputs.resource as Record<string, unknown> | null | undefined;
    if (resource?.constructor !== Object || resource.then !== undefined || !Object.hasOwn(resource, key)) {
      return general(inputs);
    }
    const stored = resource[key];
    const text = typeof stored === 'string' ? readOther(inputs) : undefined;
    if (typeof text !== 'string') return general(inputs);
    return stored === text || (!isWellFormed(stored as string) && general(inputs));
  };
}

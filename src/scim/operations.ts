import { CttmError, quote } from '../base/errors';
import type { Work } from '../base/work';
import { ScimError } from './errors';
import { SCIM_LIMITS } from './limits';
import { attributeInWords, NO_SUCH_ATTRIBUTE, type Omissions } from './omissions';
import { parsePath, type Path } from './parse-filter';
import { type Attribute, chainOf, type Json, MEMBERS, type ResourceType } from './schemas';
import { fieldOf, isAbsent, isObject, isPassword, memberIdsIn, NO_MEMBER_ID, requireObject } from './values';

export interface Operation extends Path {
  op: 'add' | 'replace' | 'remove';
  value: unknown;
}

/** An operation whose path is not read yet. */
interface Step extends Pick<Operation, 'op' | 'value'> {
  path: string;
  /** It is a field of a value that came with no path. Clients send a whole resource so, with its `id`. */
  isField: boolean;
}

/** An operation with no path becomes one step for each attribute in its value. */
function stepsIn(sent: unknown): Step[] {
  const given = requireObject(sent, 'An operation');
  const [word, path, value] = ['op', 'path', 'value'].map((name) => fieldOf(given, name));
  const op = (['add', 'replace', 'remove'] as const).find(
    (each) => typeof word === 'string' && each === word.toLowerCase(),
  );
  if (!op) throw new ScimError('invalidSyntax', `op must be add, replace or remove, not ${quote(word)}.`);
  if (op !== 'remove' && value === undefined) throw new ScimError('invalidValue', `To ${op}, give a value.`);

  if (isAbsent(path) || path === '') {
    if (op === 'remove') throw new ScimError('noTarget', 'To remove, give a path.');
    if (!isObject(value)) throw new ScimError('invalidValue', 'With no path, the value must be an object.');
    return Object.entries(value).map(([key, each]) => ({ op, path: key, value: each, isField: true }));
  }
  if (typeof path !== 'string') throw new ScimError('invalidPath', `path must be a text, not ${quote(path)}.`);
  return [{ op, path, value, isField: false }];
}

function operationOf(
  type: ResourceType,
  { op, path, value, isField }: Step,
  omissions: Omissions,
): Operation | undefined {
  const written = path.split('[', 1)[0]?.trim() ?? '';
  const [attribute] = chainOf(type, written) ?? ([] as Attribute[]);
  if (!attribute) {
    if (!isPassword(written))
      omissions.add(attributeInWords(written.slice(written.lastIndexOf(':') + 1)), NO_SUCH_ATTRIBUTE);
    return undefined;
  }
  const { name, mutability, required } = attribute;
  if (mutability === 'readOnly' && isField) return undefined;
  if (mutability === 'readOnly') throw new ScimError('mutability', `${name} is read-only.`);
  if (required && op === 'remove') throw new ScimError('mutability', `${name} is required, and cannot be removed.`);
  const target = parsePath(type, path);
  if (attribute === MEMBERS && (target.part || target.chain.length > 1 || (target.filter && op === 'add'))) {
    throw new ScimError('mutability', 'A member cannot be edited. Add or remove it whole.');
  }
  if (attribute === MEMBERS && op === 'remove' && !target.filter) {
    const ids = memberIdsIn(value);
    if (ids.length > 0 && ids.every((id) => id === undefined)) throw new ScimError('invalidValue', NO_MEMBER_ID);
  }
  return { op, ...target, value };
}

/** Whether an operation that cannot be read names `active`, in its path or in its value. */
function speaksOfActive(path: unknown, value: unknown): boolean {
  if (typeof path === 'string' && path !== '') return /(^|:)\s*active\b/i.test(path);
  return [value].flat().some((each) => isObject(each) && fieldOf(each, 'active') !== undefined);
}

/** Those of a PATCH that can be read. */
export function* readOperations(type: ResourceType, body: Json, omissions: Omissions): Work<Operation[]> {
  const sent = fieldOf(body, 'Operations');
  if (!Array.isArray(sent) || sent.length === 0) {
    throw new ScimError('invalidSyntax', 'A PATCH needs Operations: a list of at least one.');
  }
  function attempt<T>(path: unknown, value: unknown, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      const what = typeof path === 'string' ? attributeInWords(path) : 'An operation';
      omissions.addFault(what, error, speaksOfActive(path, value));
      return undefined;
    }
  }
  const operations: Operation[] = [];
  let count = 0;
  for (const each of sent) {
    const fields = isObject(each) ? each : {};
    const steps = attempt(fieldOf(fields, 'path'), fieldOf(fields, 'value'), () => stepsIn(each)) ?? [];
    count += Math.max(1, steps.length);
    if (count > SCIM_LIMITS.operations) {
      throw new CttmError('limit', `A PATCH may have at most ${SCIM_LIMITS.operations} operations.`);
    }
    for (const step of steps) {
      const operation = attempt(step.path, step.value, () => operationOf(type, step, omissions));
      if (operation) operations.push(operation);
      yield;
    }
    yield;
  }
  return operations;
}

import { sameJson } from '../base/values';
import type { Work } from '../base/work';
import { ScimError } from './errors';
import { passes } from './match-filter';
import { attributeInWords, type Omissions } from './omissions';
import type { Operation } from './operations';
import type { Filter } from './parse-filter';
import { type Attribute, attributeNamed, type Json, type ResourceType } from './schemas';
import { isAbsent, isObject, noteUnknownParts, readOne, readValue, requireFilled } from './values';

/** The value that a filter such as `type eq "work"` describes. */
function describedBy(filter: Filter): Json | undefined {
  if (filter.op === 'eq') return { [(filter.chain[0] as Attribute).name]: filter.value };
  const parts = filter.op === 'and' ? filter.filters.map(describedBy) : [undefined];
  return parts.includes(undefined) ? undefined : (Object.assign({}, ...parts) as Json);
}

/** Gives the values that it wrote to. */
function* patchChosen(values: Json[], attribute: Attribute, { op, filter, part, value }: Operation): Work<Json[]> {
  const chosen: Json[] = [];
  for (const each of values) if (!filter || (yield* passes(filter, each))) chosen.push(each);
  if (chosen.length === 0 && op !== 'remove') {
    // Entra ID sets emails[type eq "work"].value where there is no such address yet.
    const described = op === 'add' || part ? (filter ? describedBy(filter) : {}) : undefined;
    if (!described) throw new ScimError('noTarget', `No value of ${attribute.name} matches the path.`);
    chosen.push(described);
    values.push(described);
  }
  const given = op === 'remove' ? undefined : readOne(part ?? attribute, value);
  for (const each of chosen) {
    if (part) each[part.name] = given;
    else if (op !== 'add') for (const name of Object.keys(each)) delete each[name];
    if (!part) Object.assign(each, given);
  }
  return chosen;
}

function* patchList(held: Json[], attribute: Attribute, operation: Operation): Work<Json[]> {
  const { op, filter, part, value } = operation;
  let written: Json[];
  if (filter || part) written = yield* patchChosen(held, attribute, operation);
  else {
    const given = (readValue(attribute, value) ?? []) as Json[];
    const isLike = (each: Json, one: Json): boolean => Object.keys(one).every((key) => each[key] === one[key]);
    if (op === 'replace') return given;
    if (op === 'remove') return isAbsent(value) ? [] : held.filter((each) => !given.some((one) => isLike(each, one)));
    written = given.filter((one) => !held.some((each) => sameJson(each, one)));
    held.push(...written);
  }
  if (written.some(({ primary }) => primary)) {
    for (const each of held) if (each.primary && !written.includes(each)) each.primary = false;
  }
  return held;
}

/** Changes attributes in place. */
function* patch(within: Json, operation: Operation): Work<void> {
  yield;
  const { op, filter, value } = operation;
  const [attribute, ...below] = operation.chain as [Attribute, ...Attribute[]];
  const { name, subAttributes } = attribute;
  if (attribute.multiValued) {
    const list = yield* patchList((within[name] ?? []) as Json[], attribute, { part: below[0], ...operation });
    within[name] = readValue(attribute, list);
  } else if (below.length > 0) {
    yield* patch((within[name] ??= {}) as Json, { ...operation, chain: below });
  } else if (filter) {
    throw new ScimError('invalidPath', `${name} has one value, so its path takes no filter.`);
  } else if (op !== 'remove' && subAttributes && isObject(value)) {
    // The parts that it leaves out stay.
    for (const [key, each] of Object.entries(value)) {
      const part = attributeNamed(subAttributes, key);
      if (part) yield* patch(within, { op, chain: [attribute, part], value: each });
    }
  } else {
    within[name] = op === 'remove' ? undefined : readValue(attribute, value);
  }
}

/**
 * Makes an operation on a resource's attributes in place, or leaves it out whole, and tells which. What is left may be
 * empty or too large, so read it again.
 */
export function* tryPatch(
  type: ResourceType,
  attributes: Json,
  operation: Operation,
  omissions: Omissions,
): Work<boolean> {
  const { chain, part, value } = operation;
  const [attribute] = chain as [Attribute];
  const { name } = attribute;
  const trial = { [name]: structuredClone(attributes[name]) };
  try {
    yield* patch(trial, operation);
    requireFilled(type, attribute, trial[name]);
  } catch (error) {
    omissions.addFault(attributeInWords(chain.map((each) => each.name).join('.')), error, name === 'active');
    return false;
  }
  attributes[name] = trial[name];
  yield* noteUnknownParts(part ?? (chain.at(-1) as Attribute), value, omissions);
  return true;
}

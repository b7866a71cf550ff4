import { CttmError, quote } from '../base/errors';
import { sameJson } from '../base/values';
import type { Work } from '../base/work';
import { ScimError } from './errors';
import { SCIM_LIMITS } from './limits';
import { passes } from './match-filter';
import { type Filter, parsePath, type Path } from './parse-filter';
import { type Attribute, attributeNamed, chainOf, type Json, type ResourceType } from './schemas';
import { fieldOf, isAbsent, isObject, readOne, readValue, requireObject } from './values';

export interface Operation extends Path {
  op: 'add' | 'replace' | 'remove';
  value: unknown;
}

const nameIn = (path: string): string => path.split('[', 1)[0]?.trim() ?? '';

/** Passed over as in a POST, since refusing would also hold up a deactivation that came with it. */
function isNotKept(type: ResourceType, path: string): boolean {
  const name = nameIn(path).toLowerCase();
  const isForeign = [type.schema, ...type.extensions].every(({ id }) => !name.startsWith(id.toLowerCase()));
  return /(^|:)password$/.test(name) || (name.startsWith('urn:') && isForeign);
}

function* operationsIn(type: ResourceType, sent: Json): Iterable<Operation | undefined> {
  const [word, path, value] = ['op', 'path', 'value'].map((name) => fieldOf(sent, name));
  const op = (['add', 'replace', 'remove'] as const).find(
    (each) => typeof word === 'string' && each === word.toLowerCase(),
  );
  if (!op) throw new ScimError('invalidSyntax', `op must be add, replace or remove, not ${quote(word)}.`);
  if (op !== 'remove' && value === undefined) throw new ScimError('invalidValue', `To ${op}, give a value.`);

  if (isAbsent(path) || path === '') {
    if (op === 'remove') throw new ScimError('noTarget', 'To remove, give a path.');
    if (!isObject(value)) throw new ScimError('invalidValue', 'With no path, the value must be an object.');
    for (const [key, each] of Object.entries(value)) {
      const isWritable = chainOf(type, nameIn(key))?.every(({ mutability }) => mutability !== 'readOnly');
      yield isWritable ? { op, ...parsePath(type, key), value: each } : undefined;
    }
    return;
  }
  if (typeof path !== 'string') throw new ScimError('invalidPath', `path must be a text, not ${quote(path)}.`);
  if (isNotKept(type, path)) return yield undefined;
  const target = parsePath(type, path);
  const [{ name, mutability, required }] = target.chain as [Attribute];
  if (mutability === 'readOnly') throw new ScimError('mutability', `${name} is read-only.`);
  if (required && op === 'remove') throw new ScimError('mutability', `${name} is required, and cannot be removed.`);
  yield { op, ...target, value };
}

/** One with no path becomes one for each attribute in its value. */
export function* readOperations(type: ResourceType, body: Json): Work<Operation[]> {
  const sent = fieldOf(body, 'Operations');
  if (!Array.isArray(sent) || sent.length === 0) {
    throw new ScimError('invalidSyntax', 'A PATCH needs Operations: a list of at least one.');
  }
  const operations: Operation[] = [];
  for (const each of sent) {
    for (const operation of operationsIn(type, requireObject(each, 'An operation'))) {
      if (operation && operations.push(operation) > SCIM_LIMITS.operations) {
        throw new CttmError('limit', `A PATCH may have at most ${SCIM_LIMITS.operations} operations.`);
      }
      yield;
    }
    yield;
  }
  return operations;
}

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

/** Changes a resource's attributes in place. What is left may be empty or lack something, so read it again. */
export function* patch(within: Json, operation: Operation): Work<void> {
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

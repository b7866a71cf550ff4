// Ids in the fields of an app's object: how a check reads them, and the query that finds the same documents.
import type { Expression } from './bson';
import { readField } from './fields';
import { Decimal } from './numbers';
import { allOf, type Query } from './query';
import { isWellFormed } from './texts';
import { Id, isList, textOf, type Value, valueOf } from './values';

const OBJECT_ID = /^[0-9a-f]{24}$/;
const WHOLE_NUMBER = /^(0|-?[1-9]\d{0,18})$/;

function idIn(value: Value): string | undefined {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return String(value);
  // MongoDB takes a whole decimal for that number.
  if (value instanceof Decimal) return /^(-?\d{1,15})(\.0*)?$/.exec(value.digits)?.[1];
  return textOf(value) || undefined;
}

/** The exact texts of the ids in a field. What is missing, empty or of another kind is left out. */
export function idsIn(resource: unknown, field: string, mayBeList: boolean): string[] {
  try {
    const value = valueOf(readField(resource, field));
    const ids = mayBeList && isList(value) ? Array.from(value, (each) => idIn(valueOf(each))) : [idIn(value)];
    return ids.filter((id) => id !== undefined);
  } catch {
    // The app's own code runs in getters and proxies.
    return [];
  }
}

function storedFormsOf(id: string): unknown[] {
  if (OBJECT_ID.test(id)) return [id, new Id(id)];
  return WHOLE_NUMBER.test(id) && idIn(valueOf(BigInt(id))) ? [id, valueOf(BigInt(id))] : [id];
}

/** True if texts are compared byte for byte. The server works it out once for the query. */
const HAS_NO_COLLATION: Expression = { $and: [{ $lt: ['B', 'a'] }, { $lt: ['\u00ff', '\u0100'] }] };
const SEPARATOR = '\u001f';

/** Under an app's collation, `$in` may take "aB3x" for "ab3x", or "012" for "12". */
function holdsExactly(field: string, ids: readonly string[]): Expression {
  const text = { $convert: { input: '$$item', to: 'string', onError: '', onNull: '' } };
  const whole = { $toString: { $convert: { input: '$$item', to: 'long', onError: null } } };
  const sought = { $concat: [SEPARATOR, { $cond: [{ $isNumber: ['$$item'] }, whole, text] }, SEPARATOR] };
  const isListed = { $gte: [{ $indexOfBytes: [{ $literal: ['', ...ids, ''].join(SEPARATOR) }, sought] }, 0] };
  const items = { $cond: [{ $isArray: [`$${field}`] }, `$${field}`, [`$${field}`]] };
  return { $anyElementTrue: [{ $map: { input: items, as: 'item', in: isListed } }] };
}

/** The documents for which `idsIn` gives one of some ids. It has one `$in`, which an index can serve. */
export function holdingOneOf(field: string, given: readonly string[], mayBeList: boolean): Query | boolean {
  const ids = given.filter(isWellFormed);
  if (ids.length === 0) return false;
  const among = { $in: ids.flatMap(storedFormsOf) };
  return allOf([
    { [field]: mayBeList ? among : { ...among, $not: { $type: 'array' } } },
    { $expr: { $or: [HAS_NO_COLLATION, holdsExactly(field, ids)] } },
  ]);
}

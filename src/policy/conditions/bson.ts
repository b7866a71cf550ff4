// How kinds and values are written in a query. No BSON class is used, since a driver refuses another version's.
import { Decimal } from './numbers';
import type { Query } from './query';
import { Time } from './times';
import { type Kind, textOf, type Value } from './values';

/** A part of an aggregation expression. */
export type Expression = unknown;

/** The driver reads a later date, or one as much before 1970, as an invalid Date. */
export const LAST_DATE = 8.64e15;

const OBJECT_ID = /^[0-9a-f]{24}$/;

/** The operators that match each kind. Ranges leave out NaN and dates that JavaScript cannot hold. */
export const OF_KIND: Partial<Record<Kind, Query>> = {
  text: { $type: ['string', 'objectId'] },
  number: { $gte: -Infinity },
  flag: { $type: 'bool' },
  null: { $type: 'null' },
  time: { $gte: new Date(-LAST_DATE), $lte: new Date(LAST_DATE) },
};

export const hasType = (of: Expression, ...types: string[]): Expression => ({ $in: [{ $type: of }, types] });

/** `OF_KIND` as an expression. */
export function isOfKind(of: Expression, kind: Kind): Expression {
  if (kind === 'number') return { $and: [{ $isNumber: [of] }, { $gte: [of, -Infinity] }] };
  if (kind === 'time') return { $and: [{ $gte: [of, new Date(-LAST_DATE)] }, { $lte: [of, new Date(LAST_DATE)] }] };
  const types = OF_KIND[kind]?.$type as string | string[] | undefined;
  return types === undefined ? false : hasType(of, ...[types].flat());
}

/** The stored forms that equal a value and that a query can hold as they are. None is an object but a Date. */
export function plainFormsOf(value: Value): unknown[] {
  if (value instanceof Time) return Math.abs(value.ms) <= LAST_DATE ? [new Date(value.ms)] : [];
  const plain = textOf(value) ?? value;
  return plain === null || (typeof plain !== 'object' && typeof plain !== 'symbol') ? [plain] : [];
}

/** The stored forms that equal a value and that the server has to make. */
export function convertedFormsOf(value: Value): Expression[] {
  if (value instanceof Decimal) return [{ $toDecimal: value.digits }];
  const text = textOf(value);
  return text !== undefined && OBJECT_ID.test(text) ? [{ $toObjectId: text }] : [];
}

/** Every stored form that equals a value. `$literal` keeps a text such as "$secret" from naming a field. */
export function formsOf(value: Value): Expression[] {
  return [...plainFormsOf(value).map((form) => ({ $literal: form })), ...convertedFormsOf(value)];
}

/** Equality byte for byte. Under an app's collation `$eq` may take "user01" for "user1", or "é" for "e". */
export function isSameText(a: Expression, b: Expression): Expression {
  const isAsLong = { $eq: [{ $strLenBytes: a }, { $strLenBytes: b }] };
  const isSame = { $cond: [isAsLong, { $eq: [{ $indexOfBytes: [a, b] }, 0] }, false] };
  return { $cond: [{ $and: [hasType(a, 'string'), hasType(b, 'string')] }, isSame, false] };
}

export function holdsText(list: Expression, text: Expression): Expression {
  return { $anyElementTrue: [{ $map: { input: list, as: 'item', in: isSameText('$$item', text) } }] };
}

export function isEqualTo(of: Expression, value: Value): Expression {
  const text = textOf(value);
  if (text === undefined) return { $in: [of, formsOf(value)] };
  return { $or: [isSameText(of, { $literal: text }), { $in: [of, convertedFormsOf(value)] }] };
}

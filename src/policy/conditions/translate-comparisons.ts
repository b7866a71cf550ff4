// The queries for comparisons.ts. Each gives the documents for which a comparison is `wanted`, and not an error.
import {
  convertedFormsOf,
  type Expression,
  hasType,
  holdsText,
  isEqualTo,
  isOfKind,
  isSameText,
  OF_KIND,
  plainFormsOf,
} from './bson';
import { isWithinLimit } from './comparisons';
import { keysOf } from './fields';
import { CONDITION_LIMITS } from './limits';
import { allOf, anyOf, type Match, not } from './query';
import { StoredField, type Subject } from './subjects';
import type { Order } from './syntax';
import { textAfter } from './texts';
import { Fields, isList, type Kind, kindOf, textOf, type Value, valueOf } from './values';

const OPPOSITE = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

const itemsOf = (list: readonly unknown[]): Value[] => Array.from(list, valueOf);
const isComparable = (kind: Kind): boolean => kind in OF_KIND;
const as = (wanted: boolean, match: Match): Match => (wanted ? match : not(match));
const orElse = (value: Expression, type: string, other: unknown): Expression => ({
  $cond: [hasType(value, type), value, { $literal: other }],
});

export function ordered(subject: Subject, op: Order, bound: Value, wanted: boolean): Match {
  const hasOrder = typeof bound === 'string' || kindOf(bound) === 'number' || kindOf(bound) === 'time';
  return hasOrder && subject.isOrdered(wanted ? op : OPPOSITE[op], bound);
}

function amongValues(subject: Subject, values: Value[], wanted: boolean): Match {
  if (wanted) return subject.isOneOf(values);
  const [kind, ...others] = new Set(values.map(kindOf));
  if (kind === undefined) return subject.isKnown;
  return others.length === 0 && isComparable(kind) && allOf([subject.is(kind), not(subject.isOneOf(values))]);
}

function equalToList(field: StoredField, list: readonly unknown[], wanted: boolean): Match {
  const isAsLong = field.matches({ $size: list.length });
  const hasOtherLength = allOf([field.is('list'), not(isAsLong)]);
  if (!isWithinLimit(list)) return !wanted && hasOtherLength;
  const items = itemsOf(list).map((value, at) => {
    const item = { $arrayElemAt: [orElse(field.value, 'array', []), at] };
    const isEqual = isEqualTo(item, value);
    return wanted ? isEqual : { $and: [isOfKind(item, kindOf(value)), { $not: [isEqual] }] };
  });
  if (wanted) return allOf([isAsLong, { $expr: { $and: items } }]);
  return anyOf([hasOtherLength, allOf([isAsLong, { $expr: { $or: items } }])]);
}

export function equal(subject: Subject, value: Value, wanted: boolean): Match {
  if (!isList(value)) return amongValues(subject, [value], wanted);
  return subject instanceof StoredField && equalToList(subject, value, wanted);
}

/** `subject in collection` */
export function among(subject: Subject, collection: Value, wanted: boolean): Match {
  if (isList(collection)) return isWithinLimit(collection) && amongValues(subject, itemsOf(collection), wanted);
  const keys = collection instanceof Fields ? keysOf(collection) : undefined;
  if (keys === undefined) return false;
  const isKey = subject.isOneOf(itemsOf(keys));
  return wanted ? isKey : allOf([subject.is('text'), not(isKey)]);
}

function listHolding(field: StoredField, item: Value, wanted: boolean): Match {
  const ofKind = OF_KIND[kindOf(item)];
  if (ofKind === undefined) return !wanted && field.matches({ $size: 0 });
  const items = orElse(field.value, 'array', []);
  const holdsIt = anyOf([
    ...plainFormsOf(item).map((form) =>
      allOf([
        field.matches({ $elemMatch: form === null ? ofKind : { $eq: form } }),
        typeof form !== 'string' || { $expr: holdsText(items, { $literal: form }) },
      ]),
    ),
    ...convertedFormsOf(item).map((form) =>
      allOf([
        field.matches({ $elemMatch: textOf(item) === undefined ? ofKind : { $type: 'objectId' } }),
        { $expr: { $in: [form, items] } },
      ]),
    ),
  ]);
  const isShortEnough = { $expr: { $lte: [{ $size: items }, CONDITION_LIMITS.listItems] } };
  if (wanted) return allOf([holdsIt, isShortEnough]);
  return allOf([field.is('list'), not(field.matches({ $elemMatch: { $not: ofKind } })), not(holdsIt), isShortEnough]);
}

function mapHolding(field: StoredField, item: Value, wanted: boolean): Match {
  const key = textOf(item);
  if (key === undefined) return false;
  const keys = { $map: { input: { $objectToArray: orElse(field.value, 'object', {}) }, in: '$$this.k' } };
  return allOf([field.is('map'), as(wanted, { $expr: holdsText(keys, { $literal: key }) })]);
}

/** `item in field` */
export function holding(field: StoredField, item: Value, wanted: boolean): Match {
  return anyOf([listHolding(field, item, wanted), mapHolding(field, item, wanted)]);
}

function hasAffix(op: 'startsWith' | 'endsWith', text: Expression, part: Expression): Match {
  const length = { $strLenCP: part };
  const start = op === 'startsWith' ? 0 : { $max: [0, { $subtract: [{ $strLenCP: text }, length] }] };
  return { $expr: isSameText({ $substrCP: [text, start, length] }, part) };
}

/** `field.startsWith(value)`, or with `isPart` `value.startsWith(field)`; and `endsWith` likewise. */
export function affixed(
  field: StoredField,
  op: 'startsWith' | 'endsWith',
  value: Value,
  { isPart, wanted }: { isPart: boolean; wanted: boolean },
): Match {
  if (typeof value !== 'string') return false;
  const [stored, given] = [orElse(field.value, 'string', ''), { $literal: value }];
  const holds = isPart ? hasAffix(op, given, stored) : hasAffix(op, stored, given);
  const isString = field.matchesItself({ $type: 'string' });
  if (op === 'endsWith' || isPart || !wanted) return allOf([isString, as(wanted, holds)]);
  // The range lets an index serve.
  const end = textAfter(value);
  return allOf([field.matchesItself(end === undefined ? { $gte: value } : { $gte: value, $lt: end }), holds]);
}

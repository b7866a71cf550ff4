// Each gives undefined where the values cannot be compared. That is an error, so neither `!=` nor `!` makes it true.
import { readField, UNREADABLE } from './fields';
import { CONDITION_LIMITS } from './limits';
import { type Numeric, orderOfNumbers } from './numbers';
import { orderOfTexts } from './texts';
import { Time } from './times';
import { Fields, isList, kindOf, textOf, type Value, valueOf } from './values';

export const isWithinLimit = (list: readonly unknown[]): boolean => list.length <= CONDITION_LIMITS.listItems;

/** Below, at or above zero, as `a` is before, with or after `b`. */
export function orderOf(a: Value, b: Value): number | undefined {
  if (typeof a === 'string') return typeof b === 'string' ? orderOfTexts(a, b) : undefined;
  if (a instanceof Time) return b instanceof Time ? a.ms - b.ms : undefined;
  return kindOf(a) === 'number' && kindOf(b) === 'number' ? orderOfNumbers(a as Numeric, b as Numeric) : undefined;
}

function areEqualItems(a: Value, b: Value): boolean | undefined {
  if (typeof a === typeof b && typeof a !== 'object' && typeof a !== 'symbol') return a === b;
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return undefined;
  if (kind === 'text') return textOf(a) === textOf(b);
  if (kind === 'null') return true;
  return kind === 'number' || kind === 'time' ? orderOf(a, b) === 0 : undefined;
}

/** Lists are compared one level deep, so the cost follows their length even if they hold each other. */
export function areEqual(a: Value, b: Value): boolean | undefined {
  if (typeof a !== 'object' || !isList(a) || !isList(b)) return areEqualItems(a, b);
  if (a.length !== b.length) return false;
  if (!isWithinLimit(a)) return undefined;
  let answer: true | undefined = true;
  for (let at = 0; at < a.length; at++) {
    const isEqual = areEqualItems(valueOf(a[at]), valueOf(b[at]));
    if (isEqual === false) return false;
    if (isEqual === undefined) answer = undefined;
  }
  return answer;
}

/** Whether it is an item of a list, or a key of a map. */
export function isIn(item: Value, collection: Value): boolean | undefined {
  if (collection instanceof Fields) {
    const key = textOf(item);
    const field = key === undefined ? UNREADABLE : readField(collection.source, key);
    return field === UNREADABLE ? undefined : field !== undefined;
  }
  if (!isList(collection) || !isWithinLimit(collection)) return undefined;
  let answer: false | undefined = false;
  for (let at = 0; at < collection.length; at++) {
    const isEqual = areEqualItems(item, valueOf(collection[at]));
    if (isEqual) return true;
    if (isEqual === undefined) answer = undefined;
  }
  return answer;
}

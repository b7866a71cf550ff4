import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { fold, LONGEST_NAME } from '../facts/names';
import { readOptions, readWholeNumber } from '../../base/values';
import type { Work } from '../../base/work';
import { count, list, object, type Optional, optional, type Shape, text } from '../../base/shapes';
import { sortedBy } from '../../base/sorting';

export interface Page<T = string> {
  items: T[];
  /** Pass it as `after` for the next page. The last page has none. */
  next?: string;
  /** The items on all pages, if the search asked for it. */
  total?: number;
}

type PageFields<T> = { items: Shape<T[]>; next: Optional<Shape<string>>; total: Optional<Shape<number>> };

export function page<T>(item: Shape<T>): Shape<Page<T>> & { fields: PageFields<T> } {
  return object({
    items: list(item),
    next: optional(text, 'Pass it as `after`. The last page has none.'),
    total: optional(count),
  });
}

export const namePage = page(text);

export interface PageOptions {
  limit?: number;
  after?: string;
}

export function readPageOptions(value: unknown): PageOptions {
  const options = readOptions(value, ['limit', 'after'], 'a page');
  const limit = readWholeNumber(options.limit, 'limit', 1);
  if (limit !== undefined && limit > LIMITS.page) {
    throw new CttmError('limit', `A page holds at most ${LIMITS.page} items. Ask for fewer, and go on with "after".`);
  }
  const { after } = options;
  if (after === undefined || (typeof after === 'string' && after.length <= 3 * LONGEST_NAME)) return { limit, after };
  throw new CttmError('invalid', `after must be the "next" of the page before, not ${quote(after)}.`);
}

export interface Row<T> {
  /** In lower case. */
  key: string;
  item: T;
}

/** A stretch of a list, in order. */
export interface Rows<T> {
  rows: Row<T>[];
  /** Whether the list goes on after them. */
  hasMore: boolean;
  /** The items of the whole list. */
  count: number;
}

const SORTED_AT_ONCE = 4_000;

/**
 * The first rows after a key, of unordered items. An item with no key is left out. At most twice as
 * many are held at once, however many items there are.
 */
export function* firstRows<T>(
  items: Iterable<T>,
  keyOf: (item: T) => string | undefined,
  floor: string | undefined,
  most: number,
): Work<Rows<T>> {
  let rows: Row<T>[] = [];
  let ceiling: string | undefined;
  let count = 0;
  function* trim(): Work<void> {
    if (rows.length > SORTED_AT_ONCE) rows = yield* sortedBy(rows, ({ key }) => key);
    else rows.sort((a, b) => (a.key < b.key ? -1 : 1));
    if (rows.length > most) ceiling = rows.splice(most)[0]?.key;
  }

  for (const item of items) {
    yield;
    const written = keyOf(item);
    if (written === undefined) continue;
    count++;
    const key = fold(written);
    if ((floor !== undefined && key <= floor) || (ceiling !== undefined && key >= ceiling)) continue;
    if (rows.push({ key, item }) > 2 * most) yield* trim();
  }
  yield* trim();
  return { rows, hasMore: ceiling !== undefined, count };
}

/** Where the first row after a key is. */
export function indexAfter(rows: readonly { key: string }[], after: string | undefined): number {
  let [low, high] = [0, after === undefined ? 0 : rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((rows[middle]?.key ?? '') <= (after ?? '')) low = middle + 1;
    else high = middle;
  }
  return low;
}

type Paging = PageOptions & { total?: boolean };

/** The rows must hold the whole page. */
export function pageFrom<T>(
  { rows, hasMore, count }: Rows<T>,
  { limit = LIMITS.defaultPage, after, total }: Paging,
): Page<T> {
  const start = indexAfter(rows, after && fold(after));
  const shown = rows.slice(start, start + limit);
  const found = { items: shown.map(({ item }) => item), ...(total && { total: count }) };
  return hasMore || start + limit < rows.length ? { ...found, next: shown.at(-1)?.key } : found;
}

/** One page of unordered items, in the order of their keys with ASCII case ignored. For more than one, see `listings.ts`. */
export function* pageOf<T>(items: Iterable<T>, keyOf: (item: T) => string | undefined, paging: Paging): Work<Page<T>> {
  const { limit = LIMITS.defaultPage, after } = paging;
  return pageFrom(yield* firstRows(items, keyOf, after && fold(after), limit), paging);
}

import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { fold, LONGEST_NAME } from '../facts/names';
import { readOptions, readWholeNumber } from '../../base/values';
import type { Work } from '../../base/work';
import { count, list, object, type Optional, optional, type Shape, text } from '../../base/shapes';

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

/**
 * One page of unordered items, in the order of their keys with ASCII case ignored. An item with no
 * key is left out. Only about two pages are held at once, however many items there are.
 */
export function* pageOf<T>(
  items: Iterable<T>,
  keyOf: (item: T) => string | undefined,
  { limit = LIMITS.defaultPage, after, total }: PageOptions & { total?: boolean },
): Work<Page<T>> {
  const floor = after === undefined ? undefined : fold(after);
  const best: { key: string; item: T }[] = [];
  let ceiling: string | undefined;
  let count = 0;
  const trim = (): void => {
    best.sort((a, b) => (a.key < b.key ? -1 : 1));
    if (best.length > limit) ceiling = best.splice(limit)[0]?.key;
  };

  for (const item of items) {
    yield;
    const written = keyOf(item);
    if (written === undefined) continue;
    count++;
    const key = fold(written);
    if ((floor !== undefined && key <= floor) || (ceiling !== undefined && key >= ceiling)) continue;
    if (best.push({ key, item }) > 2 * limit) trim();
  }
  trim();
  const page = { items: best.map(({ item }) => item), ...(total && { total: count }) };
  return ceiling === undefined ? page : { ...page, next: best.at(-1)?.key };
}

// Facts come in no order, so finding a page means going through its whole list. To page through a list in
// linear time, what one page has found is kept for the next ones, for as long as the engine can vouch for it.

import { BYTES, hold } from '../../base/held';
import { LIMITS } from '../../base/limits';
import { inOneStep, type Work } from '../../base/work';
import { fold } from '../facts/names';
import type { View } from '../facts/view';
import { firstRows, indexAfter, type Page, pageFrom, type Row, type Rows } from './pages';
import type { Search } from './search';

/** Where one read may keep what it has worked out. */
export interface ListingCache {
  /** The most that one value may take. */
  readonly mostBytes: number;
  /** What was kept under this name, if working it out now would give the same. */
  get(name: string): unknown;
  /** Call it after `get`. The value must rest only on the name, the view and the moment, and never be changed. */
  set(name: string, value: unknown, bytes: number): void;
}

const caches = new WeakMap<View, ListingCache>();

/** For the engine. Nothing is kept for any other view, such as a draft. */
export function keepListingsOf(view: View, cache: ListingCache): void {
  caches.set(view, cache);
}

/**
 * Which list it is, and every argument that it depends on, such as `['holders', viewer, role]`. One that is
 * left out here would let one question get the answer to another. A search's filters are added.
 */
export type ListName = readonly (string | number | undefined | readonly string[])[];

const isPlain = (value: unknown): boolean => ['string', 'boolean', 'undefined'].includes(typeof value);

/** No cache for a search with a filter such as an app's resource, two of which could look the same as JSON. */
function placeOf(view: View, list: ListName, search: Search): { cache?: ListingCache; name: string } {
  const { limit: _limit, after: _after, total: _total, ...filters } = search;
  if (!Object.values(filters).every(isPlain)) return { name: '' };
  return { cache: caches.get(view), name: JSON.stringify([list, filters]) };
}

/** What a list is made of. An item with no key is left out. */
export interface Source<T, Summary> {
  items: Iterable<T>;
  keyOf(item: T): string | undefined;
  /** What every page needs besides its items, and about how much memory that takes. */
  summary: Summary;
  summaryBytes?: number;
}

interface Listing<T, Summary> extends Rows<T> {
  /** The key after which the rows start. */
  floor: string | undefined;
  summary: Summary;
  /** How many rows like these the cache would take. */
  rowsThatFit: number;
}

/** Few, since most readers never go on, and a list that keeps changing is found anew for each page. */
const PAGES_AT_FIRST = 3;
const bytesOfRow = ({ key }: Row<unknown>): number => 2 * BYTES.object + 2 * key.length;

function reaches({ floor }: Listing<unknown, unknown>, after: string | undefined): boolean {
  return floor === undefined || (after !== undefined && after >= floor);
}

function hasPage(listing: Listing<unknown, unknown>, after: string | undefined, limit: number): boolean {
  const { rows, hasMore } = listing;
  return reaches(listing, after) && (!hasMore || indexAfter(rows, after) + limit <= rows.length);
}

/** Which rows to find. A reader who has gone past those that were kept gets the whole list, or as much as fits. */
function rowsWanted(
  kept: Listing<unknown, unknown> | undefined,
  after: string | undefined,
  limit: number,
): { floor: string | undefined; most: number } {
  if (kept && kept.count <= kept.rowsThatFit) return { floor: undefined, most: kept.count };
  const most = kept && reaches(kept, after) ? kept.rowsThatFit : 0;
  return { floor: after, most: Math.max(most, PAGES_AT_FIRST * limit) };
}

/** A page of a list that takes work to find. `find` runs only if the page is not at hand. */
export function* pageOfFound<T, Summary>(
  view: View,
  list: ListName,
  search: Search,
  find: () => Work<Source<T, Summary>>,
): Work<{ page: Page<T>; summary: Summary }> {
  const { cache, name } = placeOf(view, list, search);
  const [limit, after] = [
    search.limit ?? LIMITS.defaultPage,
    search.after === undefined ? undefined : fold(search.after),
  ];
  const kept = cache?.get(name) as Listing<T, Summary> | undefined;
  if (kept && hasPage(kept, after, limit)) return { page: pageFrom(kept, search), summary: kept.summary };

  const { items, keyOf, summary, summaryBytes = 0 } = yield* find();
  const { floor, most } = rowsWanted(kept, after, limit);
  // Up to twice as many are held while they are being sorted.
  if (kept) hold(Math.min(2 * most, kept.count) * BYTES.object);
  const found = yield* firstRows(items, keyOf, floor, most);
  const page = pageFrom(found, search);
  if (cache && (kept || page.next !== undefined)) {
    const bytes = found.rows.reduce((sum, row) => sum + bytesOfRow(row), 0);
    // Later rows may be longer than these.
    const rowsThatFit = Math.floor((0.8 * (cache.mostBytes - summaryBytes) * found.rows.length) / (bytes || 1));
    cache.set(name, { ...found, floor, summary, rowsThatFit }, bytes + summaryBytes);
  }
  return { page, summary };
}

/** A page of a lazy list, which is gone through only if the page is not at hand. */
export function* pageOfList<T>(
  view: View,
  list: ListName,
  items: Iterable<T>,
  keyOf: (item: T) => string | undefined,
  search: Search,
): Work<Page<T>> {
  return (yield* pageOfFound(view, list, search, () => inOneStep(() => ({ items, keyOf, summary: undefined })))).page;
}

/** A whole list that its reader pages through in its own way. It is kept only if it is longer than a page. */
export function* wholeList<T>(
  view: View,
  list: ListName,
  search: Search,
  find: () => Work<T[]>,
  bytesOf: (item: T) => number,
): Work<readonly T[]> {
  const { cache, name } = placeOf(view, list, search);
  const kept = cache?.get(name) as T[] | undefined;
  if (kept) return kept;
  const items = yield* find();
  if (items.length > (search.limit ?? LIMITS.defaultPage)) {
    cache?.set(
      name,
      items,
      items.reduce((sum, item) => sum + bytesOf(item), 0),
    );
  }
  return items;
}

import { readFlag, readOptions, readText } from '../../base/values';
import { localOf, LONGEST_NAME } from '../facts/names';
import { type PageOptions, readPageOptions } from './pages';

export interface Search extends PageOptions {
  /** Only items that hold this text. */
  q?: string;
  /** Also count the items on all pages. */
  total?: boolean;
}

/** Tells whether any of some texts holds what is sought. Unlike a name, a search ignores all case. */
export function finder(q: string | undefined): (...texts: (string | undefined)[]) => boolean {
  if (!q) return () => true;
  const sought = q.toLowerCase();
  return (...texts) => texts.some((text) => text?.toLowerCase().includes(sought));
}

/** A name's key in a list that has the best matches first: the name that was typed, then those that start with it. */
export function byMatch(q: string | undefined): (name: string) => string {
  if (!q) return (name) => name;
  const sought = q.toLowerCase();
  return (name) => {
    const [whole, local] = [name.toLowerCase(), localOf(name).toLowerCase()];
    const rank = whole === sought || local === sought ? 0 : whole.startsWith(sought) ? 1 : 2;
    return rank + String(name.length).padStart(4, '0') + name;
  };
}

/** Reads the options of a list: a page, a text to look for, and the list's own filters. */
export function readSearch<Filters extends object = object>(
  value: unknown,
  of: string,
  readers?: { [K in keyof Filters]: (value: unknown) => Filters[K] },
): Search & Partial<Filters> {
  const own = Object.entries<(value: unknown) => unknown>(readers ?? {});
  const known = ['limit', 'after', 'q', 'total', ...own.map(([key]) => key)];
  const { limit, after, q, total, ...given } = readOptions(value, known, of);
  const filters = own.flatMap(([key, read]) => (given[key] === undefined ? [] : [[key, read(given[key])]]));
  return {
    ...readPageOptions({ limit, after }),
    q: readText(q, 'q', LONGEST_NAME),
    total: readFlag(total, 'total'),
    ...Object.fromEntries(filters),
  };
}

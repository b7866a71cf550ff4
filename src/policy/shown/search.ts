import { readOptions, readText } from '../../base/values';
import { LONGEST_NAME } from '../facts/names';
import { type PageOptions, readPageOptions } from './pages';

export interface Search extends PageOptions {
  /** Only items that hold this text. */
  q?: string;
}

/** Tells whether any of some texts holds what is sought. Unlike a name, a search ignores all case. */
export function finder(q: string | undefined): (...texts: (string | undefined)[]) => boolean {
  if (!q) return () => true;
  const sought = q.toLowerCase();
  return (...texts) => texts.some((text) => text?.toLowerCase().includes(sought));
}

/** Reads the options of a list: a page, a text to look for, and the list's own filters. */
export function readSearch<Filters extends object = object>(
  value: unknown,
  of: string,
  readers?: { [K in keyof Filters]: (value: unknown) => Filters[K] },
): Search & Partial<Filters> {
  const own = Object.entries<(value: unknown) => unknown>(readers ?? {});
  const { limit, after, q, ...given } = readOptions(value, ['limit', 'after', 'q', ...own.map(([key]) => key)], of);
  const filters = own.flatMap(([key, read]) => (given[key] === undefined ? [] : [[key, read(given[key])]]));
  return { ...readPageOptions({ limit, after }), q: readText(q, 'q', LONGEST_NAME), ...Object.fromEntries(filters) };
}

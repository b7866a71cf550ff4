import { createHash } from 'node:crypto';
import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Results } from '../access/searches';
import type { PageOptions } from '../../policy/shown/pages';
import { readWholeNumber } from '../../base/values';
import { asWritten, readOptionalObject, readText } from '../../base/fields';

const MOST_RESULTS = 10_000;

/** Where a search goes on. A token holds it as it is, unsigned: it gives access to nothing. */
export interface Cursor {
  /** A hash of the question. */
  of: string;
  limit: number;
  /** None on the first page. */
  after?: string;
}

function cursorIn(token: string): Cursor {
  try {
    const { of, limit, after } = JSON.parse(Buffer.from(token, 'base64url').toString()) as Cursor;
    if (typeof after === 'string' && Number.isSafeInteger(limit) && limit >= 0) return { of, limit, after };
  } catch {
    // Refused below.
  }
  throw new CttmError('invalid', 'page.token must be the next_token of the page before.');
}

/** Reads a request's `page`. `question` is all that the results depend on. */
export function readCursor(value: unknown, question: unknown[]): Cursor {
  const page = readOptionalObject(value, 'page');
  const limit = readWholeNumber(page.limit ?? undefined, 'page.limit');
  const token = readText(page.token ?? '', 'page.token');
  const of = createHash('sha256').update(asWritten(question)).digest('base64url').slice(0, 16);
  if (token === '') return { of, limit: limit ?? LIMITS.defaultPage };

  const cursor = cursorIn(token);
  if (cursor.of !== of || (limit ?? cursor.limit) !== cursor.limit) {
    throw new CttmError('invalid', 'page.token is from another search. Change nothing but the token between pages.');
  }
  return cursor;
}

export function pagingAt({ limit, after }: Cursor): PageOptions {
  // A client that follows the token of a page of none must still come to an end.
  return { limit: Math.min(limit || LIMITS.defaultPage, MOST_RESULTS), after };
}

export function pageAfter(
  cursor: Cursor,
  results: Results,
): { page: { next_token: string; count: number; total: number }; items: string[] } {
  const { total } = results;
  // A first page of none only counts.
  const { items, next } =
    cursor.limit === 0 && cursor.after === undefined ? { items: [], next: total > 0 ? '' : undefined } : results;
  const token = next === undefined ? '' : Buffer.from(JSON.stringify({ ...cursor, after: next })).toString('base64url');
  return { page: { next_token: token, count: items.length, total }, items };
}

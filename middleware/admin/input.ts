import type { Request } from 'express';
import type { AdminRoute } from '../../src/authority/admin/routes';
import { dryRun } from '../../src/authority/operations/fields';
import { CttmError, quote } from '../../src/base/errors';
import { choice, flag, maybe } from '../../src/base/inputs';
import { type Fields, object, type Shape } from '../../src/base/shapes';
import { decode } from '../http/decode';

/** Where in a request each thing that a route takes goes, with what every change takes. */
export interface Places {
  /** All but `:tenant`. */
  path: Fields;
  query: Fields;
  /** None for a read. */
  body?: Shape;
  /** Whether the body is the one field `body`, and not an object of fields. */
  isBodyWhole: boolean;
  /** Whether the body holds more than `dryRun`. */
  needsBody: boolean;
}

const CHANGE_QUERY = {
  dryRun,
  force: maybe(flag, 'Go ahead even if the tenant is left with no admin.'),
  wait: maybe(choice('everywhere'), 'Answer once no process can decide without it.'),
};

export function placesOf({ method, path: pattern, takes: { body: whole, ...takes } }: AdminRoute): Places {
  const [path, query, body]: [Fields, Fields, Fields] = [{}, {}, {}];
  const others = method === 'GET' || method === 'DELETE' || whole ? query : body;
  for (const [name, field] of Object.entries(takes)) {
    (pattern.split('/').includes(`:${name}`) ? path : others)[name] = field;
  }
  if (method === 'GET') return { path, query, isBodyWhole: false, needsBody: false };
  return {
    path,
    query: { ...query, ...CHANGE_QUERY },
    body: whole ?? object({ ...body, dryRun }),
    isBodyWhole: whole !== undefined,
    needsBody: whole !== undefined || Object.keys(body).length > 0,
  };
}

/** Read from the URL, since the host chooses what `req.query` makes of it. */
export function queryOf({ url }: Request): Record<string, string> {
  const query = new Map<string, string>();
  const pairs = url.includes('?') ? url.slice(url.indexOf('?') + 1).split('&') : [];
  for (const pair of pairs.filter(Boolean)) {
    const [key = '', ...value] = pair.replaceAll('+', ' ').split('=').map(decode);
    if (query.has(key)) throw new CttmError('invalid', `${quote(key)} is in the query twice. Give it once.`);
    query.set(key, value.join('='));
  }
  return Object.fromEntries(query);
}

export function ifRevisionOf({ headers }: Request): number | undefined {
  const tag = headers['if-match'];
  if (tag === undefined || tag === '*') return undefined;
  // A proxy that compresses makes an ETag weak.
  const found = /^(?:(?:W\/)?"(\d{1,15})"|(\d{1,15}))$/.exec(tag);
  if (found) return Number(found[1] ?? found[2]);
  throw new CttmError('invalid', `If-Match must be one ETag or revision, such as "42", not ${quote(tag)}.`);
}

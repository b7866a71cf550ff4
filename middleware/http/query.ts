import type { Request } from 'express';

export function rawQueryOf({ originalUrl }: Request): string {
  return originalUrl.includes('?') ? originalUrl.slice(originalUrl.indexOf('?') + 1) : '';
}

/** Read here, since the host may have set its own query parser, or none. */
export function queryOf(req: Request): Record<string, string | undefined> {
  return Object.fromEntries(new URLSearchParams(rawQueryOf(req)));
}

export function pathWith(path: string, returnTo: string | undefined): string {
  return returnTo === undefined ? path : `${path}?returnTo=${encodeURIComponent(returnTo)}`;
}

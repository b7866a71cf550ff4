import { localPath } from '../../src/federation/local-path';

const MOST_BYTES = 4_096;
/** It travels in the query of the login address, and proxies take about 8,000 characters of one. */
const MOST_ENCODED = 7_000;

export const withoutQuery = (link: string): string => link.replace(/\?.*/s, '');

const fits = (link: string): boolean =>
  localPath(link, MOST_BYTES) !== undefined &&
  Buffer.byteLength(link) <= MOST_BYTES &&
  encodeURIComponent(link).length <= MOST_ENCODED;

/** Where in an app a sign-in returns to. Too long a link loses its query. */
export function returnPath(link: string | undefined): string | undefined {
  return link === undefined ? undefined : [link, withoutQuery(link)].find(fits);
}

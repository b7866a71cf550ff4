import type { Request } from 'express';
import { CttmError } from '../../src/base/errors';
import { withoutQuery } from '../oauth/return-path';
import { rawQueryOf } from '../http/query';

/** Envoy can only append the client's path to ours. After this it lands in the query, where no proxy resolves it. */
const IN_QUERY = 'cttm-uri=';

/**
 * `.` or `..` between any of the separators that some server takes for a slash. Java's servers cut a segment at `;`,
 * which Traefik turns into `&` in a query.
 */
const DOT_SEGMENT = /(?:^|[/\\]|%2f|%5c)(?:\.|%2e){1,2}(?:$|[/\\;&#]|%2f|%5c|%3b)/i;

/** Caddy and Traefik in front of the service pass the host on, and repeat it. Traefik also names itself. */
const isRelayed = (req: Request): boolean =>
  req.get('X-Forwarded-Server') !== undefined || (req.get('X-Forwarded-Host') ?? '') === req.get('Host');

/**
 * The path and query that the client asked the app for, if the proxy tells. It never decides what is needed.
 * Refuses one by which a client could have had another permission asked for.
 */
export function proxiedPath(req: Request): string | undefined {
  const below = req.path === '/' ? undefined : req.url;
  if (below !== undefined && isRelayed(req)) {
    throw new CttmError(
      'invalid',
      `A path follows the permission, and the proxy in front of this service may have resolved its dots into another permission. End Envoy's path_prefix with ?${IN_QUERY}`,
    );
  }
  const query = rawQueryOf(req);
  const inQuery = query.startsWith(IN_QUERY) ? query.slice(IN_QUERY.length) : undefined;
  const told = [req.get('X-Cttm-Uri'), req.get('X-Forwarded-Uri'), below, inQuery].filter((each) => each !== undefined);
  // A proxy chooses the permission by the resolved path, and may give the app the raw one. No browser sends such a path.
  if (told.some((link) => DOT_SEGMENT.test(withoutQuery(link)))) {
    throw new CttmError(
      'forbidden',
      'The path has a "." or ".." segment, which the proxy and the app may read differently.',
    );
  }
  return told[0];
}

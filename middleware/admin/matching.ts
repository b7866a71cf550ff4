import { CttmError } from '../../src/base/errors';
import { decode } from '../http/decode';
import { HttpRefusal } from '../http/refusal';
import type { AnyRoute } from './routes';

// Express's own matching is not used. Its versions differ, it turns a bad escape in anybody's path
// into an error, and it ignores a trailing slash: a client that shortens `DELETE /tenants/T/users/..`
// to `/tenants/T/` would delete the tenant.

/** How many segments tell whose a path is: `/tenants/:tenant/users`. */
const OWNED_DEPTH = 3;

const METHODS = ['GET', 'PUT', 'POST', 'PATCH', 'DELETE'];

interface Pattern {
  route: AnyRoute;
  parts: string[];
}

export interface Match {
  route: AnyRoute;
  params: Record<string, string>;
}

const segmentsOf = (path: string): string[] => path.split('/').slice(1);

function fits(parts: string[], segments: string[]): boolean {
  return (
    parts.length === segments.length &&
    parts.every((part, at) => (part.startsWith(':') ? segments[at] !== '' : part === segments[at]))
  );
}

export class RouteTable {
  private readonly patterns: Pattern[];

  constructor(routes: AnyRoute[]) {
    this.patterns = routes.map((route) => ({ route, parts: segmentsOf(route.path) }));
  }

  /** Whether a path is the admin API's to answer, if only with 404. */
  owns(path: string): boolean {
    const start = segmentsOf(path.replace(/\/$/, '')).slice(0, OWNED_DEPTH);
    return this.patterns.some(({ parts }) => fits(parts.slice(0, OWNED_DEPTH), start));
  }

  match(method: string, path: string): Match {
    const wanted = method === 'HEAD' ? 'GET' : method;
    const segments = segmentsOf(wanted === 'GET' ? path.replace(/\/$/, '') : path);
    const here = this.patterns.filter(({ parts }) => fits(parts, segments));
    const found = here.find(({ route }) => route.method === wanted);
    if (found) {
      const params = found.parts.flatMap((part, at) =>
        part.startsWith(':') ? [[part.slice(1), decode(segments[at] as string)]] : [],
      );
      return { route: found.route, params: Object.fromEntries(params) };
    }
    if (here.length === 0) {
      throw new CttmError('not_found', 'There is no such route; openapi.json lists them. In a name, write "/" as %2F.');
    }
    const allowed = METHODS.filter((each) => here.some(({ route }) => route.method === each)).join(', ');
    throw new HttpRefusal(405, 'invalid', `This path takes only ${allowed}.`, { Allow: allowed });
  }
}

import type { EventEmitter } from 'node:events';
import type { Access } from '../access/access';
import type { Credentials } from '../callers/credentials';

/** The `Access` that a guard leaves on the request. */
export interface RequestAccess extends Access {
  /**
   * The route's tenant as first written, so `/ACME` and `/acme` give the same. It is that of the route's
   * parameter, or else of the guard's permissions. A route that names no single tenant has none.
   */
  tenant: string;
  /** What the guard's `resource` function gave. */
  resource?: unknown;
}

/** All that the guard touches of the app's request. It also hands the request to the app's own functions. */
export interface GuardedRequest {
  params: Record<string, unknown>;
  access?: RequestAccess;
}

/** One request at a guard. */
export interface Visit<R extends GuardedRequest> {
  request: R;
  credentials: Credentials;
  /** Emits `close` when the request is over. */
  response: EventEmitter;
}

export type Verdict =
  | { outcome: 'allowed' | 'unauthenticated' | 'not_found' }
  | { outcome: 'forbidden'; user: string; permissions: string[]; message: string };

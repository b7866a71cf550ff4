import type { Request } from 'express';
import { type Authority, engineOf } from '../../src/authority/authority';
import type { Events } from '../../src/authority/events';
import { type Client, remoteOf } from '../../src/client/client';
import type { Remote } from '../../src/client/remote';
import type { Caller } from '../../src/policy/decisions/callers';
import { callerOfHost, identify, keyAmong, tokensOf, type UserOf } from '../callers';

/** Where a guard gets its answers. Each call rejects with `unavailable` when it cannot be sure. */
export interface Decider {
  identify(req: Request): Promise<Caller | undefined>;
  /** One answer for each permission. */
  decide(caller: Caller, permissions: string[]): Promise<boolean[]>;
  /** Throws at set-up for a permission that it could never allow. */
  vet?(permission: string): void;
  events: Events;
}

/** It ignores the SSO router's session, since only the store can tell whether that sign-in still stands. */
function remoteDecider(remote: Remote, userOf: UserOf | undefined): Decider {
  return {
    async identify(req) {
      const key = keyAmong(tokensOf(req));
      return key === undefined ? userOf && callerOfHost(req, userOf) : remote.callerOfKey(key);
    },
    decide: (caller, permissions) => remote.decide(caller, permissions),
    vet: (permission) => remote.requireOwn(permission),
    events: remote.events,
  };
}

export function deciderFor(source: Authority | Client, userOf: UserOf | undefined): Decider {
  const remote = remoteOf(source);
  if (remote) return remoteDecider(remote, userOf);
  const engine = engineOf(source as Authority);
  return {
    identify: (req) => identify(engine, req, userOf),
    async decide(caller, permissions) {
      if (!engine.isFresh) await engine.ready();
      return permissions.map((permission) => engine.allowsCaller(caller, permission));
    },
    events: engine.events,
  };
}

import type { Request, Response } from 'express';
import { type Access, accessFor } from '../../src/authority/access/access';
import { type Authority, engineOf } from '../../src/authority/authority';
import type { Engine } from '../../src/engine/engine';
import type { Events } from '../../src/engine/events';
import { couldAllow, doubtAbout, faultOfUser } from '../../src/authority/access/guarding';
import { Warnings } from '../../src/authority/warnings';
import { remoteAccess } from '../../src/client/access';
import { type Client, remoteOf } from '../../src/client/client';
import type { Remote } from '../../src/client/remote';
import type { Caller } from '../../src/policy/decisions/callers';
import type { Passed } from '../../src/policy/decisions/terms';
import { callerOfHost, credentialAmong, identify, isSealedToken, tokensOf, type UserOf } from '../http/callers';
import type { Eventually } from '../../src/base/steps';

/** Where a guard gets its answers. Each call rejects with `unavailable` when it cannot be sure. */
export interface Decider {
  identify(req: Request): Eventually<Caller | undefined>;
  /** With `onDemand`, keeps the caller's home in memory until the response ends, and what answers about some names need. */
  keep?(res: Response, caller: Caller, names: string[] | 'all'): Promise<unknown> | undefined;
  accessOf(caller: Caller, context: unknown): Access;
  /** One answer for each permission. */
  decide(caller: Caller, permissions: string[], passed: Passed): Eventually<boolean[]>;
  /** For each permission, whether some resource might allow it. */
  couldAllow(caller: Caller, permissions: string[], context: unknown): Eventually<boolean[]>;
  /** A tenant's name as first written, if that is known. */
  spell(tenant: string): string | undefined;
  /** Why a user is denied everything, if its name is the cause. */
  faultOf(user: string): string | undefined;
  /** At set-up, throws for a permission that it could never allow, or warns of a likely misspelling. */
  vet(permission: string, isForAnyTenant: boolean): void;
  events: Events;
}

/** It ignores the SSO router's session, since only the store can tell whether that sign-in still stands. */
function remoteDecider(remote: Remote, userOf: UserOf | undefined): Decider {
  return {
    async identify(req) {
      const sent = credentialAmong(tokensOf(req));
      if (sent !== undefined) return isSealedToken(sent) ? remote.tokens?.holderOf(sent) : remote.callerOfKey(sent);
      const token = remote.tokens?.inCookie(req.headers.cookie);
      return token ? remote.tokens?.holderOf(token) : userOf && callerOfHost(req, userOf);
    },
    accessOf: (caller, context) => remoteAccess(remote, caller, context),
    decide: (caller, permissions, passed) => remote.decide(caller, permissions, passed),
    couldAllow: (caller, permissions, context) => remote.couldAllow(caller, permissions, context),
    spell: (tenant) => remote.spell(tenant),
    faultOf: (user) => faultOfUser(undefined, user),
    vet: (permission, isForAnyTenant) => isForAnyTenant || remote.requireOwn(permission),
    events: remote.events,
  };
}

/** Routes may be set up before the catalog is defined, and then it is asked once that has happened. */
function vetter(engine: Engine): Decider['vet'] {
  const warnings = new Warnings('CTTM_UNKNOWN_PERMISSION');
  const waiting: Parameters<Decider['vet']>[] = [];
  function vetWaiting(): void {
    if (!engine.view.catalog()) return;
    engine.events.off('change', vetWaiting);
    for (const asked of waiting.splice(0)) {
      const doubt = doubtAbout(engine, ...asked);
      if (doubt) warnings.give(doubt);
    }
  }
  return (...asked) => {
    waiting.push(asked);
    engine.events.on('change', vetWaiting);
    vetWaiting();
  };
}

function localDecider(engine: Engine, userOf: UserOf | undefined): Decider {
  async function decideInTurn(caller: Caller, permissions: string[], passed: Passed): Promise<boolean[]> {
    const answers: boolean[] = [];
    for (const each of permissions) answers.push(await engine.decide(caller, each, passed));
    return answers;
  }
  return {
    identify: (req) => identify(engine, req, userOf),
    keep: (res, caller, names) => engine.tenantPins.keepDuring(res, caller, names),
    accessOf: (caller, context) => accessFor(engine, caller, context),
    decide(caller, permissions, passed) {
      const answers = engine.isFresh
        ? permissions.map((each) => engine.decideAtOnce(caller, each, passed))
        : [undefined];
      return answers.includes(undefined) ? decideInTurn(caller, permissions, passed) : (answers as boolean[]);
    },
    couldAllow: (caller, permissions, context) =>
      Promise.all(permissions.map((each) => couldAllow(engine, caller, each, context))),
    spell: (tenant) => engine.view.tenant(tenant)?.name,
    faultOf: (user) => faultOfUser(engine, user),
    vet: vetter(engine),
    events: engine.events,
  };
}

export function deciderFor(source: Authority | Client, userOf: UserOf | undefined): Decider {
  const remote = remoteOf(source);
  return remote ? remoteDecider(remote, userOf) : localDecider(engineOf(source as Authority), userOf);
}

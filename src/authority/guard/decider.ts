import type { EventEmitter } from 'node:events';
import type { Events } from '../../base/events';
import type { Eventually } from '../../base/steps';
import type { Engine } from '../../engine/engine';
import type { Caller } from '../../policy/decisions/callers';
import type { Passed } from '../../policy/decisions/terms';
import { typeOf } from '../../policy/facts/resource-types';
import { type Access, accessFor } from '../access/access';
import { absenceOf, couldAllow, doubtAbout } from '../access/guarding';
import type { Credentials } from '../callers/credentials';
import { identify } from '../callers/identify';
import { engineOf } from '../engine-of';
import { Warnings } from '../warnings';

/** Where a guard gets its answers: an authority here, or a service. Each call rejects with `unavailable` when it cannot be sure. */
export interface Decider {
  identify(credentials: Credentials): Eventually<Caller | undefined>;
  /** With `onDemand`, keeps in memory, until the response closes, the tenants that answers about these names need. */
  keep?(response: EventEmitter, caller: Caller, names: string[] | 'all'): Promise<unknown> | undefined;
  accessOf(caller: Caller, context: unknown): Access;
  /** One answer for each permission. */
  decide(caller: Caller, permissions: string[], passed: Passed): Eventually<boolean[]>;
  /** For each permission, whether some resource might allow it. */
  couldAllow(caller: Caller, permissions: string[], context: unknown): Eventually<boolean[]>;
  /** The resource type that a permission, or its stem, is about. A service's is known once `couldAllow` has answered. */
  typeOf(permission: string): string | undefined;
  /** A tenant's name as first written, if that is known. */
  spell(tenant: string): string | undefined;
  /** Why a well-formed name is denied everything, if it is because there is no such user. */
  absenceOf?(user: string): string | undefined;
  /** At set-up, throws for a permission that it could never allow, or warns of a likely misspelling. */
  vet(permission: string, isForAnyTenant: boolean): void;
  events: Events;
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

export function localDecider(authority: object): Decider {
  const engine = engineOf(authority);
  async function decideInTurn(caller: Caller, permissions: string[], passed: Passed): Promise<boolean[]> {
    const answers: boolean[] = [];
    for (const each of permissions) answers.push(await engine.decide(caller, each, passed));
    return answers;
  }
  return {
    identify: (credentials) => identify(engine, credentials),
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
    typeOf: (permission) => typeOf(engine.view, permission)?.name,
    spell: (tenant) => engine.view.tenant(tenant)?.name,
    absenceOf: (user) => absenceOf(engine, user),
    vet: vetter(engine),
    events: engine.events,
  };
}

import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { holds } from '../decisions/holdings';
import type { Effect, KeyFact } from '../facts/facts';
import { fullName } from '../facts/names';
import type { View } from '../facts/view';
import { showKey, showScimKey } from './facts';
import { shownKey } from '../kinds/key';
import { shownScimKey } from '../kinds/scim-keys';
import { object, oneOf, type TypeOf, union } from '../../base/shapes';

/** A key that goes on working when whoever issued it no longer manages the tenant. */
export const keyLeft = union(
  object({ kind: oneOf('key'), ...shownKey.fields }),
  object({ kind: oneOf('scimKey'), ...shownScimKey.fields }),
);

export type KeyLeft = TypeOf<typeof keyLeft>;

/** A change, with the policy on either side of it. */
interface Sides {
  before: View;
  after: View;
  effects: readonly Effect[];
}

/** Those from whom a change takes one of the tenant's grants. */
function* losersIn(effects: readonly Effect[], tenant: string): Work<Set<string>> {
  const losers = new Set<string>();
  for (const { before, after } of effects) {
    if (before?.kind === 'grant' && before.issuer === tenant && !after) losers.add(before.to);
    yield;
  }
  return losers;
}

/** The current keys of a tenant whose issuers a change removes, or takes `tenant.manage` from. They may have kept copies. */
export function* keysLeft({ before, after, effects }: Sides, tenant: string, moment: Moment): Work<KeyLeft[]> {
  const managing = fullName('permission', 'tenant.manage', tenant);
  const losers = yield* losersIn(effects, tenant);
  const verdicts = new Map<string, boolean>();
  function* isLeaving(user: string): Work<boolean> {
    if (!verdicts.has(user)) {
      const isRemoved = before.name(user) !== undefined && !after.name(user);
      const manages = (view: View): Work<boolean> => holds(view, user, managing, moment);
      // A leaver is often suspended, and so manages nothing, by the time that their role is taken.
      const isLosing = losers.has(user) || (yield* manages(before));
      verdicts.set(user, isRemoved || (isLosing && !(yield* manages(after))));
    }
    return verdicts.get(user) === true;
  }
  function* isLeft({ issuedBy, expiresAt }: Pick<KeyFact, 'issuedBy' | 'expiresAt'>): Work<boolean> {
    return issuedBy !== undefined && !moment.hasPassed(expiresAt) && (yield* isLeaving(issuedBy));
  }

  const left: KeyLeft[] = [];
  for (const fact of after.anchoredAt(tenant)) {
    yield;
    // Her own keys carry only what she still holds.
    const isForAnother = fact.kind === 'key' && fact.user !== fact.issuedBy;
    if (isForAnother && (yield* isLeft(fact))) left.push({ kind: 'key', ...showKey(fact) });
    for (const key of fact.kind === 'scimKeys' ? fact.keys : []) {
      if (yield* isLeft(key)) left.push({ kind: 'scimKey', ...showScimKey(key) });
    }
  }
  return left;
}

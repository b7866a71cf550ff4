import type { Draft } from '../facts/draft';
import { CttmError } from '../../base/errors';
import { authorOf, type Effect } from '../facts/facts';
import { couldEndAccess } from '../decisions/concerned';
import { holdersUnder } from '../decisions/holders';
import { unconditionally } from '../decisions/terms';
import { LIMITS } from '../../base/limits';
import { costOf } from '../facts/weight';
import { Moment } from '../../base/moment';
import { fullName, sameName } from '../facts/names';
import { chargeOf, type QuotaKind, type Usage } from '../facts/usage';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';

// These bind tenants' own admins. They do not bind the operator.

export type Quotas = Usage;

function requireRoom(draft: Draft, tenant: string, kind: QuotaKind, quotas: Quotas): void {
  if (draft.usage(tenant, kind) <= Math.max(quotas[kind], draft.base.usage(tenant, kind))) return;
  const who = kind === 'tenants' ? `The users of ${tenant}` : tenant;
  const what = kind === 'bytes' ? 'bytes of policy' : kind;
  throw new CttmError(
    'limit',
    `${who} may have at most ${quotas[kind]} ${what}. Remove some, or ask the operator for more.`,
    { reason: 'quota_reached' },
  );
}

/** What others have written goes free with a change, or a stranger could write so much that nobody can be rid of it. */
function isOthers({ before }: Effect, tenant: string | undefined): boolean {
  return before !== undefined && tenant !== undefined && !sameName(authorOf(before) ?? tenant, tenant);
}

/** Refuses growth past a quota, and too large a change by `tenant`. One that is over a quota can still shrink and change. */
export function* requireWithinQuotas(
  draft: Draft,
  effects: readonly Effect[],
  quotas: Quotas,
  tenant: string | undefined,
): Work<void> {
  let cost = 0;
  for (const effect of effects) {
    const charge = effect.after && chargeOf(effect.after);
    if (charge && !effect.before) requireRoom(draft, ...charge, quotas);
    if (charge) requireRoom(draft, charge[0], 'bytes', quotas);
    if (!isOthers(effect, tenant)) cost += costOf(effect);
    yield;
  }
  if (cost <= LIMITS.effectsInChange) return;
  throw new CttmError(
    'limit',
    `One change may make or delete about ${LIMITS.effectsInChange} facts, and this is worth ${cost}. Split it, or ask the operator to make it. To end a large trust at once, suspend it.`,
    { reason: 'change_too_large' },
  );
}

/** Refuses to leave a tenant with nobody who manages it under no condition, now or once every expiry has come. */
export function* requireAdminRemains(
  { draft, moment }: Context,
  effects: readonly Effect[],
  tenant: string,
): Work<void> {
  if (!draft.tenant(tenant) || !effects.some(couldEndAccess)) return;
  const permission = fullName('permission', 'tenant.manage', tenant);
  function* isManaged(view: View, when: Moment): Work<boolean> {
    return (yield* holdersUnder(view, permission, unconditionally(when), 1)).size > 0;
  }
  for (const when of [moment, new Moment(() => Infinity)]) {
    if (!(yield* isManaged(draft, when)) && (yield* isManaged(draft.base, when))) {
      throw new CttmError(
        'conflict',
        `This would leave ${tenant} with no admin. Appoint another first, or repeat it with force.`,
        { reason: 'last_admin' },
      );
    }
  }
}

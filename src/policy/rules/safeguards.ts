import type { Draft } from '../facts/draft';
import { CttmError } from '../../base/errors';
import type { Effect } from '../facts/facts';
import { holdersOf } from '../decisions/holdings';
import { Moment } from '../../base/moment';
import { fullName } from '../facts/names';
import { chargeOf, type Usage } from '../facts/usage';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';

// These bind tenants' own admins. They do not bind the operator.

export type Quotas = Usage;

/** Refuses growth past a quota. A tenant that is over one can still shrink and change. */
export function* requireWithinQuotas(draft: Draft, effects: readonly Effect[], quotas: Quotas): Work<void> {
  for (const { before, after } of effects) {
    const charge = after && !before ? chargeOf(after) : undefined;
    if (charge && draft.usage(...charge) > Math.max(quotas[charge[1]], draft.base.usage(...charge))) {
      const [tenant, kind] = charge;
      const who = kind === 'tenants' ? `The users of ${tenant}` : tenant;
      throw new CttmError(
        'limit',
        `${who} may have at most ${quotas[kind]} ${kind}. Remove some, or ask the operator for more.`,
      );
    }
    yield;
  }
}

/** Refuses to leave a tenant with nobody who manages it, now or once every expiry has come. */
export function* requireAdminRemains(
  { draft, moment }: Context,
  effects: readonly Effect[],
  tenant: string,
): Work<void> {
  if (!draft.tenant(tenant) || !effects.some(({ before }) => before?.kind === 'grant')) return;
  const permission = fullName('permission', 'tenant.manage', tenant);
  function* isManaged(view: View, when: Moment): Work<boolean> {
    return (yield* holdersOf(view, permission, when)).size > 0;
  }
  for (const when of [moment, new Moment(() => Infinity)]) {
    if (!(yield* isManaged(draft, when)) && (yield* isManaged(draft.base, when))) {
      throw new CttmError(
        'conflict',
        `This would leave ${tenant} with no admin. Appoint another first, or repeat it with force.`,
      );
    }
  }
}

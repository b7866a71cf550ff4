import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Work } from '../../base/work';
import type { NameFact } from '../facts/facts';
import { sameName, tenantOf } from '../facts/names';
import { resourceOf } from '../facts/provisioned';
import { existingName, rolesGrantedTo } from '../facts/view';
import type { Context } from './context';
import { requireOwnUnreserved } from './names';

// What a home tenant says of its users, and does for them.

export interface UserUpdate {
  user: string;
  label?: string | null;
  attributes?: NameFact['attributes'];
  suspended?: boolean;
}

function suspensionAfter(
  { suspended }: NameFact,
  wanted: boolean | undefined,
  by: NonNullable<NameFact['suspended']>,
): NameFact['suspended'] {
  // Provisioning neither lifts nor takes over an admin's suspension.
  if (wanted === undefined || (suspended === 'admin' && by !== 'admin')) return suspended;
  return wanted ? by : undefined;
}

export function updateUser(
  { draft, revision }: Context,
  tenant: string,
  update: UserUpdate,
  by: NonNullable<NameFact['suspended']> = 'admin',
): void {
  requireOwnUnreserved(tenant, update.user);
  const user = existingName(draft, update.user);
  const label = (update.label === undefined ? user.label : update.label) || undefined;
  const given = update.attributes ?? user.attributes;
  const attributes = given && Object.keys(given).length > 0 ? given : undefined;
  let suspended = suspensionAfter(user, update.suspended, by);
  // The person may have left while an admin had them suspended.
  if (user.suspended === 'admin' && !suspended && resourceOf(draft, user.name)?.attributes.active === false) {
    suspended = 'provisioning';
    draft.warn(
      `${user.name} stays suspended, because the provider has deactivated it. Resume it again to overrule that.`,
    );
  }
  // A new birth ends the user's sessions for good, as if the user had been created again.
  const born = suspended && !user.suspended ? revision : user.born;
  draft.put({ ...user, born, label, attributes, suspended });
}

/** Takes a tenant's users out of another tenant's roles. That needs no trust to undo, since it needed none to do. */
export function* endMemberships(
  { draft }: Context,
  tenant: string,
  change: { partner: string; user?: string; role?: string },
): Work<void> {
  const { partner, user, role } = change;
  if (sameName(tenant, partner))
    throw new CttmError('invalid', `In ${tenant}'s own roles, revoke a membership.`, { reason: 'own_tenant' });
  if (role !== undefined && !sameName(tenantOf(role), partner)) {
    throw new CttmError('invalid', `${role} is not a role of ${partner}.`);
  }
  if (user !== undefined) requireOwnUnreserved(tenant, user);

  let ended = 0;
  for (const member of user === undefined ? draft.names(tenant, 'user') : [draft.name(user)]) {
    yield;
    for (const grant of member ? rolesGrantedTo(draft, member.name) : []) {
      yield;
      if (!sameName(grant.issuer, partner) || !sameName(grant.what, role ?? grant.what)) continue;
      if (ended++ === LIMITS.membershipsEndedAtOnce)
        return draft.warn('Some memberships are left. Do this again to end them.');
      draft.delete(grant);
    }
  }
  if (ended === 0) draft.hasMissedRemoval = true;
}

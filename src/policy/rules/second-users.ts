import { collect, type Work } from '../../base/work';
import type { GrantFact, ScimResourceFact } from '../facts/facts';
import { formerNamesOf, resourceOf } from '../facts/provisioned';
import { existingName, grantsAt } from '../facts/view';
import { bindForScim, boundUser, isBound } from './bindings';
import type { Context } from './context';
import { eraseName } from './names';
import { groupsOf } from './provisioned-members';
import { isInForce, resourceByIds, tombstoneByIds } from './provisioned-people';
import type { Person } from './sign-in';
import { updateUser } from './users';

// Makes one user of the two that a sign-in and SCIM have made for one person.

/**
 * Hands a User over from a second user of one person to the one that they sign in as, with its groups and any
 * suspension. The second goes, unless it has something else: nothing would end that any more, so it is suspended.
 */
export function* moveResource(context: Context, resource: ScimResourceFact, to: string): Work<ScimResourceFact> {
  const { draft } = context;
  const { tenant } = resource;
  const second = existingName(draft, resource.name);
  for (const group of yield* groupsOf(draft, resource)) {
    const membership = draft.find({ kind: 'grant', what: group.name, to: second.name, issuer: tenant }) as GrantFact;
    draft.delete(membership);
    if (!draft.find({ ...membership, to })) draft.put({ ...membership, to });
    yield;
  }
  for (const former of yield* collect(formerNamesOf(draft, second.name))) {
    if (isInForce(draft, former)) draft.put({ ...former, user: to });
    else draft.delete(former);
    yield;
  }
  const moved = { ...resource, name: to };
  draft.put(moved);
  updateUser(context, tenant, { user: to, label: second.label, suspended: second.suspended && true }, second.suspended);

  const [[granted], [mention]] = [grantsAt(draft.stored, second.name), draft.anchoredAt(second.name)];
  if (granted ?? mention) {
    updateUser(context, tenant, { user: second.name, suspended: true }, 'provisioning');
    draft.warn(
      `SCIM had made a second user for ${to}, and now keeps ${to} up to date instead. ${second.name} is suspended: give ${to} what it needs of that user's grants and keys, and then remove it.`,
    );
  } else {
    yield* eraseName(context, second);
  }
  return moved;
}

/**
 * SCIM may have made a second user for a person who was bound before their id in SCIM was known here. This gives the
 * bound user what SCIM has said of the person, and tells whether there was anything. It holds even if the sign-in fails.
 */
export function* catchUpWithScim(context: Context, tenant: string, person: Person): Work<boolean> {
  const { draft } = context;
  const user = boundUser(draft, tenant, person.stable);
  if (!user || resourceOf(draft, user.name)) return false;
  const resource = resourceByIds(draft, tenant, person);
  if (resource) {
    if (isBound(draft, resource.name, person.stable.provider)) return false;
    yield* moveResource(context, resource, user.name);
  } else {
    const tombstone = tombstoneByIds(draft, tenant, person);
    if (!tombstone || user.suspended) return false;
    updateUser(context, tenant, { user: user.name, suspended: true }, tombstone.suspended ? 'admin' : 'provisioning');
  }
  bindForScim(context, user.name, person.stable);
  return true;
}

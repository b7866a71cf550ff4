import type { Work } from '../../base/work';
import type { GrantFact, ScimResourceFact } from '../facts/facts';
import { tenantOf } from '../facts/names';
import { resourceOf } from '../facts/provisioned';
import type { View } from '../facts/view';
import type { Context } from './context';
import { grant } from './grants';

// The members of SCIM's groups, which are memberships of the groups' roles.

/** Tells whether anything changed. A membership that exists keeps its terms, such as an expiry that an admin set. */
export function* setMember(
  context: Context,
  group: ScimResourceFact,
  user: ScimResourceFact,
  isMember: boolean,
): Work<boolean> {
  const ends = { what: group.name, to: user.name };
  const held = context.draft.find({ kind: 'grant', ...ends, issuer: group.tenant });
  if (isMember && !held) yield* grant(context, group.tenant, ends);
  if (!isMember && held) context.draft.delete(held);
  if (!isMember && !held) context.draft.hasMissedRemoval = true;
  return isMember !== (held !== undefined);
}

/** The tenant's resources at one end of some memberships. */
function* resourcesAt(
  view: View,
  tenant: string,
  memberships: Iterable<GrantFact>,
  end: 'what' | 'to',
): Work<ScimResourceFact[]> {
  const resources: ScimResourceFact[] = [];
  for (const { [end]: name } of memberships) {
    const resource = tenantOf(name) === tenant ? resourceOf(view, name) : undefined;
    if (resource) resources.push(resource);
    yield;
  }
  return resources;
}

/** The members that SCIM knows. It neither sees nor removes others whom an admin has put in the role. */
export function membersOf(view: View, { tenant, name }: ScimResourceFact): Work<ScimResourceFact[]> {
  return resourcesAt(view, tenant, view.grantsOf(name, 'user'), 'to');
}

export function groupsOf(view: View, { tenant, name }: ScimResourceFact): Work<ScimResourceFact[]> {
  return resourcesAt(view, tenant, view.grantsTo(name, 'role'), 'what');
}

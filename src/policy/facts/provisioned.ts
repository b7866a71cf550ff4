import type { ScimResourceFact, ScimTombstoneFact, ScimType } from './facts';
import { kindOf, tenantOf } from './names';
import { type Index, indexEntry } from './scim';
import type { View } from './view';

export function resourcesBy(
  view: View,
  tenant: string,
  type: ScimType,
  index: Index,
  value?: string,
): Iterable<ScimResourceFact> {
  return view.anchoredAt(indexEntry(tenant, type, index, value)) as Iterable<ScimResourceFact>;
}

export function tombstonesBy(view: View, tenant: string, index: Index, value?: string): Iterable<ScimTombstoneFact> {
  return view.anchoredAt(indexEntry(tenant, 'Tombstone', index, value)) as Iterable<ScimTombstoneFact>;
}

/** What SCIM called a user before it renamed it during an admin's suspension. */
export function* formerNamesOf(view: View, user: string): Iterable<ScimTombstoneFact> {
  for (const fact of view.anchoredAt(user)) if (fact.kind === 'scimTombstone') yield fact;
}

export function resourceById(view: View, tenant: string, type: ScimType, id: string): ScimResourceFact | undefined {
  const resource = view.find({ kind: 'scimResource', tenant, id });
  return resource?.type === type ? resource : undefined;
}

/** What SCIM keeps of a user, or of the group that a role stands for. */
export function resourceOf(view: View, name: string): ScimResourceFact | undefined {
  const [resource] = resourcesBy(view, tenantOf(name), kindOf(name) === 'user' ? 'User' : 'Group', 'name', name);
  return resource;
}

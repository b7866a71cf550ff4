import { defined } from '../../base/values';
import { collect, type Work } from '../../base/work';
import type { ScimResourceFact, ScimTombstoneFact } from '../facts/facts';
import { formerNamesOf, resourcesBy } from '../facts/provisioned';
import type { View } from '../facts/view';
import { bindingsOf, boundUser } from './bindings';
import type { Context } from './context';
import { earlierUsers, type Likeness } from './likeness';
import { isSuspendedByAdmin, tombstonesWith } from './provisioned-people';
import { updateUser } from './users';

// An admin's suspension stays with the person, however SCIM renames, deletes and creates users.

/** Whether an admin has suspended a user that has or had this name or id. */
function* looksSuspended(view: View, tenant: string, likeness: Likeness): Work<boolean> {
  const { userName, externalId, stable } = likeness;
  const alike = { userName: [userName], externalId: [externalId], binding: stable?.ids ?? [] };
  const tombstones = yield* collect(tombstonesWith(view, tenant, alike));
  const sameIds = externalId ? yield* collect(resourcesBy(view, tenant, 'User', 'externalId', externalId)) : [];
  const users = [...sameIds, ...earlierUsers(view, tenant, likeness), stable && boundUser(view, tenant, stable)];
  return (
    tombstones.some(({ suspended }) => suspended) || users.some((each) => each && isSuspendedByAdmin(view, each.name))
  );
}

/** Giving a person another user must not lift what only an admin may. */
export function* inheritSuspension(
  context: Context,
  { tenant, name }: ScimResourceFact,
  likeness: Likeness,
): Work<void> {
  if (yield* looksSuspended(context.draft, tenant, likeness))
    updateUser(context, tenant, { user: name, suspended: true });
}

export function tombstoneOf(view: View, { tenant, id, name, attributes }: ScimResourceFact): ScimTombstoneFact {
  const { userName = '', externalId } = attributes;
  const bindings = bindingsOf(view, name).map((binding) => binding.id);
  const suspended = isSuspendedByAdmin(view, name) || undefined;
  return defined({ kind: 'scimTombstone', tenant, id, user: name, userName, externalId, bindings, suspended });
}

/** Once a suspended User gives up its `externalId`, the person would sign in as another that has it and is not bound. */
export function* passSuspensionOn(context: Context, { tenant, name, attributes }: ScimResourceFact): Work<void> {
  const { draft } = context;
  if (!attributes.externalId || !isSuspendedByAdmin(draft, name)) return;
  for (const other of yield* collect(resourcesBy(draft, tenant, 'User', 'externalId', attributes.externalId))) {
    if (bindingsOf(draft, other.name).length === 0) updateUser(context, tenant, { user: other.name, suspended: true });
    yield;
  }
}

/** While an admin has a user suspended, every `userName` and `externalId` that it has had stays suspended with it. */
export function* keepFormerNames(
  { draft, revision }: Context,
  before: ScimResourceFact,
  isRenamed: boolean,
): Work<void> {
  const tombstone = tombstoneOf(draft, before);
  if (tombstone.suspended && !isRenamed) return;
  let isKept = false;
  for (const former of yield* collect(formerNamesOf(draft, before.name))) {
    if (!tombstone.suspended) draft.delete(former);
    isKept ||= former.userName === tombstone.userName && former.externalId === tombstone.externalId;
    yield;
  }
  if (tombstone.suspended && !isKept) {
    draft.put({ ...tombstone, id: `${before.id}.${revision}`, bindings: [], renamed: true });
  }
}

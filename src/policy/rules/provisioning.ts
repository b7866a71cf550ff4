import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { sameJson } from '../../base/values';
import { collect, type Work } from '../../base/work';
import type { ScimAttributes, ScimResourceFact, ScimType } from '../facts/facts';
import { fullName } from '../facts/names';
import { formerNamesOf, resourceOf, resourcesBy, tombstonesBy } from '../facts/provisioned';
import { existingName, type View } from '../facts/view';
import { boundUser, isBound } from './bindings';
import type { Context } from './context';
import { inheritSuspension, keepFormerNames, passSuspensionOn, tombstoneOf } from './held-suspensions';
import { earlierUsers, type Likeness } from './likeness';
import { createName, eraseName, removeName } from './names';
import { moveResource } from './second-users';
import { updateUser } from './users';

// What a tenant's SCIM client may do: make users and groups, and change those that it has. It never
// touches a binding, and grants nothing but membership of its own groups.

/** What the action of each of its changes starts with. */
export const SCIM_ACTION = 'scim';

type Wanted = Pick<ScimResourceFact, 'tenant' | 'id' | 'attributes'>;

const UNIQUE = { User: 'userName', Group: 'displayName' } as const;

/** The attribute that no two resources of a type share, and why this one cannot have its value. */
export function clashOf(
  view: View,
  type: ScimType,
  { tenant, id, attributes }: Wanted,
): { attribute: string; reason: string } | undefined {
  const [attribute, value] = [UNIQUE[type], attributes[UNIQUE[type]]];
  const [holder] = resourcesBy(view, tenant, type, attribute, value);
  if (!holder || holder.id === id) return undefined;
  return { attribute, reason: `The ${attribute} ${quote(value)} is taken by the ${type} ${holder.id}.` };
}

function requireUnique(view: View, type: ScimType, wanted: Wanted): void {
  const clash = clashOf(view, type, wanted);
  if (clash) throw new CttmError('conflict', clash.reason);
}

function putResource({ draft, moment }: Context, type: ScimType, name: string, wanted: Wanted): ScimResourceFact {
  const times = { createdAt: moment.now, modifiedAt: moment.now };
  const resource: ScimResourceFact = { kind: 'scimResource', type, name, ...wanted, ...times };
  draft.put(resource);
  return resource;
}

/** A name that nobody else can have, since it ends in a part of the resource's random id. */
function uniqueName(local: string, id: string): string {
  return `${[...local].slice(0, LIMITS.name - 17).join('')}~${id.replaceAll('-', '').slice(-16)}`;
}

/** `label` is left out unless it has changed, so that one set by hand lasts until then. */
function reflectUser(context: Context, { tenant, name, attributes }: ScimResourceFact, label?: string): void {
  // Only `active: true` resumes. Leaving it out must not.
  const suspended = attributes.active === undefined ? undefined : !attributes.active;
  updateUser(context, tenant, { user: name, label, suspended }, 'provisioning');
}

export function* provisionUser(
  context: Context,
  wanted: Wanted,
  likeness: Likeness,
  label: string | undefined,
): Work<ScimResourceFact> {
  const { draft } = context;
  const { tenant, id, attributes } = wanted;
  requireUnique(draft, 'User', wanted);
  const names = likeness.claim?.names ?? [];
  const local = names.find((each) => !draft.name(fullName('user', each, tenant))) ?? uniqueName(names[0] ?? '', id);
  const [earlier] = earlierUsers(draft, tenant, likeness);
  const user = earlier ?? createName(context, tenant, fullName('user', local, tenant));
  const resource = putResource(context, 'User', user.name, wanted);
  reflectUser(context, resource, label);
  yield* inheritSuspension(context, resource, likeness);

  const { userName, externalId } = attributes;
  for (const each of yield* collect(tombstonesBy(draft, tenant, 'userName', userName))) {
    // This may be a new person with the old name, so one that knows the leaver by a binding or another id stays.
    const knowsMore = each.bindings.length > 0 || (each.externalId ?? externalId) !== externalId;
    if (!knowsMore && !each.renamed) draft.delete(each);
    yield;
  }
  return resource;
}

/** A group's role is always a new one. The prefix keeps it from names that an admin or the catalog may use later. */
export function provisionGroup(context: Context, wanted: Wanted): ScimResourceFact {
  const { tenant, id, attributes } = wanted;
  requireUnique(context.draft, 'Group', wanted);
  const words = [...(attributes.displayName ?? '').replace(/[@#%\p{Cc}]/gu, '_')].slice(0, 200).join('');
  const plain = `group.${words.trim()}`;
  const isTaken = context.draft.name(fullName('role', plain, tenant)) !== undefined;
  const role = createName(context, tenant, fullName('role', isTaken ? uniqueName(plain, id) : plain, tenant));
  return putResource(context, 'Group', role.name, wanted);
}

/** The user or the role keeps its name, and so its grants. */
export function updateResource(
  context: Context,
  before: ScimResourceFact,
  attributes: ScimAttributes,
  hasNewMembers = false,
): ScimResourceFact {
  const isSame = !hasNewMembers && sameJson(before.attributes, attributes);
  const resource = isSame ? before : { ...before, attributes, modifiedAt: context.moment.now };
  requireUnique(context.draft, resource.type, resource);
  context.draft.put(resource);
  return resource;
}

export function* reprovisionUser(
  context: Context,
  before: ScimResourceFact,
  attributes: ScimAttributes,
  likeness: Likeness,
  label: string | undefined,
): Work<ScimResourceFact> {
  const { draft } = context;
  const isRenamed = (['userName', 'externalId'] as const).some((key) => attributes[key] !== before.attributes[key]);
  yield* keepFormerNames(context, before, isRenamed);
  if (attributes.externalId !== before.attributes.externalId) yield* passSuspensionOn(context, before);
  let resource = updateResource(context, before, attributes);
  // A new `externalId` may show that the person has had a user all along.
  const { stable } = likeness;
  const bound = stable && !isBound(draft, before.name, stable.provider) && boundUser(draft, before.tenant, stable);
  if (bound && !resourceOf(draft, bound.name)) resource = yield* moveResource(context, resource, bound.name);
  reflectUser(context, resource, label);
  yield* inheritSuspension(context, resource, likeness);
  return resource;
}

/** Removes the user or the role, with its grants. A user leaves tombstones, which keep the person from signing in. */
export function* deprovision(context: Context, resource: ScimResourceFact): Work<void> {
  const { draft } = context;
  const { tenant, type, name } = resource;
  if (type === 'Group') return yield* removeName(context, tenant, name);
  yield* passSuspensionOn(context, resource);
  const tombstone = tombstoneOf(draft, resource);
  const formerNames = tombstone.suspended ? yield* collect(formerNamesOf(draft, name)) : [];
  yield* eraseName(context, existingName(draft, name));
  for (const { id, userName, externalId } of [tombstone, ...formerNames]) {
    draft.put({ ...tombstone, id, userName, externalId });
    yield;
  }
}

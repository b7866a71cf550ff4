import { caseless } from '../../base/case-folding';
import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { defined, sameJson } from '../../base/values';
import { collect, type Work } from '../../base/work';
import type {
  GrantFact,
  NameFact,
  ScimAttributes,
  ScimResourceFact,
  ScimTombstoneFact,
  ScimType,
} from '../facts/facts';
import { fullName, tenantOf } from '../facts/names';
import { formerNamesOf, resourceOf, resourcesBy, tombstonesBy } from '../facts/provisioned';
import { existingName, grantsAt, type View } from '../facts/view';
import { bindingsOf, boundUser, isBound, type StableIds } from './bindings';
import type { Context } from './context';
import { grant } from './grants';
import { createName, eraseName, removeName } from './names';
import { isInForce, isSuspendedByAdmin, tombstonesWith } from './provisioned-people';
import type { Claim } from './sign-in';
import { updateUser } from './users';

// What a tenant's SCIM client may do: make users and groups, and change those that it has. It never
// touches a binding, and grants nothing but membership of its own groups.

/** What the action of each of its changes starts with. */
export const SCIM_ACTION = 'scim';

type Wanted = Pick<ScimResourceFact, 'tenant' | 'id' | 'attributes'>;

/** How a person whom SCIM describes would look at a sign-in. For an update, it has only what has changed. */
export interface Likeness extends Pick<ScimAttributes, 'userName' | 'externalId'> {
  /** Of the `userName`. */
  claim?: Claim;
  /** Of the `externalId`, should it be the provider's stable id. */
  stable?: StableIds;
  /** The name that a sign-in gave that person before there were bindings. */
  formerName?: string;
}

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

/** The users that this person may have been before SCIM came, and that SCIM does not have. The likeliest is first. */
function earlierUsers(view: View, tenant: string, { claim, stable, formerName }: Likeness): NameFact[] {
  const userAt = (local: string): NameFact | undefined => view.name(fullName('user', local, tenant));
  const namesakes = ({ subject, earlierNames, names }: Claim): (NameFact | undefined)[] =>
    [...earlierNames, ...names].map(userAt).filter((user) => caseless(user?.subject ?? subject) === caseless(subject));
  return [
    stable && boundUser(view, tenant, stable),
    formerName === undefined ? undefined : view.find({ kind: 'user', name: fullName('user', formerName, tenant) }),
    ...(claim ? namesakes(claim) : []),
  ].filter((user): user is NameFact => user !== undefined && !resourceOf(view, user.name));
}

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
function* inheritSuspension(context: Context, { tenant, name }: ScimResourceFact, likeness: Likeness): Work<void> {
  if (yield* looksSuspended(context.draft, tenant, likeness))
    updateUser(context, tenant, { user: name, suspended: true });
}

function tombstoneOf(view: View, { tenant, id, name, attributes }: ScimResourceFact): ScimTombstoneFact {
  const { userName = '', externalId } = attributes;
  const bindings = bindingsOf(view, name).map((binding) => binding.id);
  const suspended = isSuspendedByAdmin(view, name) || undefined;
  return defined({ kind: 'scimTombstone', tenant, id, user: name, userName, externalId, bindings, suspended });
}

/** While an admin has a user suspended, every `userName` and `externalId` that it has had stays suspended with it. */
function* keepFormerNames({ draft, revision }: Context, before: ScimResourceFact, isRenamed: boolean): Work<void> {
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
  const tombstone = tombstoneOf(draft, resource);
  const formerNames = tombstone.suspended ? yield* collect(formerNamesOf(draft, name)) : [];
  yield* eraseName(context, existingName(draft, name));
  for (const { id, userName, externalId } of [tombstone, ...formerNames]) {
    draft.put({ ...tombstone, id, userName, externalId });
    yield;
  }
}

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

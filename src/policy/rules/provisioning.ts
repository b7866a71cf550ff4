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
import { resourceOf, resourcesBy, tombstonesBy } from '../facts/provisioned';
import { existingName, type View } from '../facts/view';
import { bindingsOf, boundUser, type StableIds } from './bindings';
import type { Context } from './context';
import { grant } from './grants';
import { createName, eraseName, removeName } from './names';
import type { Claim } from './sign-in';
import { updateUser } from './users';

// What a tenant's SCIM client may do: make users and groups, and change those that it has. It never
// touches a binding, and grants nothing but membership of its own groups.

/** What the action of each of its changes starts with. */
export const SCIM_ACTION = 'scim';

type Wanted = Pick<ScimResourceFact, 'tenant' | 'id' | 'attributes'>;

/** How a person whom SCIM describes would look at a sign-in. */
export interface Likeness {
  /** Of the `userName`. */
  claim: Claim;
  /** Of the `externalId`, should it be the provider's stable id. */
  stable?: StableIds;
  /** The name that a sign-in gave that person before there were bindings. */
  formerName?: string;
}

const UNIQUE = { User: 'userName', Group: 'displayName' } as const;

function requireUnique(view: View, type: ScimType, { tenant, id, attributes }: Wanted): void {
  const [index, value] = [UNIQUE[type], attributes[UNIQUE[type]]];
  const [holder] = resourcesBy(view, tenant, type, index, value);
  if (holder && holder.id !== id) {
    throw new CttmError('conflict', `The ${index} ${quote(value)} is taken by the ${type} ${holder.id}.`);
  }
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

/** The user that this person was before SCIM came, if SCIM has not given it to another. */
function earlierUser(view: View, tenant: string, { claim, stable, formerName }: Likeness): NameFact | undefined {
  const userAt = (local: string): NameFact | undefined => view.name(fullName('user', local, tenant));
  const isNamesake = (user?: NameFact): boolean => caseless(user?.subject ?? claim.subject) === caseless(claim.subject);
  return [
    stable && boundUser(view, tenant, stable),
    formerName === undefined ? undefined : view.find({ kind: 'user', name: fullName('user', formerName, tenant) }),
    ...[...claim.earlierNames, ...claim.names].map(userAt).filter(isNamesake),
  ].find((user) => user && !resourceOf(view, user.name));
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
  const { names } = likeness.claim;
  const local = names.find((each) => !draft.name(fullName('user', each, tenant))) ?? uniqueName(names[0] ?? '', id);
  const user = earlierUser(draft, tenant, likeness) ?? createName(context, tenant, fullName('user', local, tenant));
  const resource = putResource(context, 'User', user.name, wanted);
  reflectUser(context, resource, label);

  const { userName, externalId } = attributes;
  const namesakes = yield* collect(tombstonesBy(draft, tenant, 'userName', userName));
  const sameIds = externalId ? yield* collect(tombstonesBy(draft, tenant, 'externalId', externalId)) : [];
  // Deleting and creating a user must not lift what only an admin may.
  if ([...namesakes, ...sameIds].some((each) => each.suspended)) {
    updateUser(context, tenant, { user: user.name, suspended: true });
  }
  // This may be a new person with the old name, so one that knows the leaver by a binding or another id stays.
  for (const each of namesakes) {
    yield void (each.bindings.length === 0 && (each.externalId ?? externalId) === externalId && draft.delete(each));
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
  { label, hasNewMembers = false }: { label?: string; hasNewMembers?: boolean },
): ScimResourceFact {
  const isSame = !hasNewMembers && sameJson(before.attributes, attributes);
  const resource = isSame ? before : { ...before, attributes, modifiedAt: context.moment.now };
  requireUnique(context.draft, resource.type, resource);
  context.draft.put(resource);
  if (resource.type === 'User') reflectUser(context, resource, label);
  return resource;
}

/** Removes the user or the role, with its grants. A user leaves a tombstone, which keeps the person from signing in. */
export function* deprovision(context: Context, { tenant, id, type, name, attributes }: ScimResourceFact): Work<void> {
  const { draft } = context;
  if (type === 'Group') return yield* removeName(context, tenant, name);
  const user = existingName(draft, name);
  const tombstone: ScimTombstoneFact = {
    kind: 'scimTombstone',
    tenant,
    id,
    user: name,
    userName: attributes.userName as string,
    externalId: attributes.externalId,
    bindings: bindingsOf(draft, name).map((binding) => binding.id),
    suspended: user.suspended === 'admin' || undefined,
  };
  yield* eraseName(context, user);
  draft.put(defined(tombstone));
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
    yield void (resource && resources.push(resource));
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

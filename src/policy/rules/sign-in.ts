import type { AttributeValue } from '../conditions';
import type { GrantFact, NameFact, ScimTombstoneFact, SsoFact } from '../facts/facts';
import { isUpgraded } from '../facts/format';
import { fold, fullName, localOf } from '../facts/names';
import { resourceOf, tombstonesBy } from '../facts/provisioned';
import { rolesGrantedTo, type View } from '../facts/view';
import type { Work } from '../../base/work';
import { bind, bindForScim, boundUser, isBound, type StableIds } from './bindings';
import type { Context } from './context';
import { grant } from './grants';
import { createName } from './names';
import { withProvided } from './provided-attributes';
import {
  isSurely,
  isSuspendedByAdmin,
  resourceByIds,
  resourceByName,
  resourceFor,
  suspendedByIds,
  tombstoneByIds,
  tombstoneByName,
  tombstoneEvadedBy,
  tombstoneOfTwin,
} from './provisioned-people';

/** Who a tenant's provider says that a person is. Its names are without the tenant, which is always that one. */
export interface Claim {
  subject: string;
  /** Whether a subject in another case is another person. */
  isExact: boolean;
  /** The names that the person's user may have or take, the best first. */
  names: string[];
  /** Names to look under first, so that the person keeps their user when a better name comes free. */
  earlierNames: string[];
}

/** All that a sign-in says of a person. */
export interface Person extends Claim {
  stable: StableIds;
  /** The stable ids as they came, for SCIM's `externalId`. */
  externalIds: string[];
  label?: string;
  /** Those that the settings keep, by our names. */
  attributes: ReadonlyMap<string, AttributeValue>;
  /** The roles whose rules match. */
  roles: ReadonlySet<string>;
}

/**
 * The user that a person signs in as. Only the first three states let them in. A `taken` one has the
 * person's name and is bound to somebody else, a `misnamed` one has another `userName` in SCIM, and SCIM removed a `deleted` one.
 */
export interface Match {
  name: string;
  state: 'bound' | 'unbound' | 'new' | 'taken' | 'misnamed' | 'suspended' | 'deleted';
}

const DAY_MS = 24 * 3_600_000;

function isTheirs(user: NameFact, local: string, { subject, isExact }: Claim): boolean {
  if (user.subject !== undefined) return user.subject === subject;
  return !isExact || localOf(user.name) === local;
}

/** The full name of the person's user, which may not exist yet. None if others have all of its names. */
function userNameFor(view: View, tenant: string, claim: Claim): string | undefined {
  const userAt = (local: string): NameFact | undefined => view.name(fullName('user', local, tenant));
  for (const local of [...claim.earlierNames, ...claim.names]) {
    const user = userAt(local);
    if (user && isTheirs(user, local, claim)) return user.name;
  }
  const free = claim.names.find((local) => !userAt(local));
  return free && fullName('user', free, tenant);
}

/** The stable id comes first, then what SCIM has said. The name counts only for a person whom neither knows. */
function userFor(view: View, tenant: string, person: Person): Match | undefined {
  const bound = boundUser(view, tenant, person.stable);
  if (bound) return { name: bound.name, state: 'bound' };
  const [named, resource] = [userNameFor(view, tenant, person), resourceFor(view, tenant, person)];
  const name = resource?.name ?? named;
  if (name === undefined) return undefined;
  if (!view.name(name)) return { name, state: 'new' };
  // Also when no id came, or leaving it out would get past the binding.
  if (isBound(view, name, person.stable.provider)) return { name, state: 'taken' };
  const isAnothers = resource ? name !== named && !isSurely(resource, person) : resourceOf(view, name) !== undefined;
  return { name, state: isAnothers ? 'misnamed' : 'unbound' };
}

function keptOutBy(view: View, { user, renamed }: ScimTombstoneFact): Match {
  return { name: user, state: renamed && view.name(user) ? 'suspended' : 'deleted' };
}

/** The user that an admin suspended, and that the person would be if SCIM had not given their id to another. */
function suspendedNamesake(view: View, tenant: string, person: Person): string | undefined {
  const named = userNameFor(view, tenant, person);
  const name = resourceByName(view, tenant, person)?.name ?? (named && !resourceOf(view, named) ? named : undefined);
  return name && isSuspendedByAdmin(view, name) && !isBound(view, name, person.stable.provider) ? name : undefined;
}

/** A suspended second user that SCIM has under the person's name. Where an id or a binding says so, it is another's. */
function suspendedTwin(view: View, tenant: string, person: Person): string | undefined {
  const twin = resourceByIds(view, tenant, person) ? undefined : resourceByName(view, tenant, person)?.name;
  return twin && view.name(twin)?.suspended && !isBound(view, twin, person.stable.provider) ? twin : undefined;
}

export function matchOf(view: View, tenant: string, person: Person): Match | undefined {
  const match = userFor(view, tenant, person);
  if (!match) return undefined;
  const { name, state } = match;
  const resource = state === 'new' ? undefined : resourceOf(view, name);
  if (!resource) {
    const byName =
      state === 'bound'
        ? tombstoneOfTwin(view, tenant, person.subject)
        : tombstoneByName(view, tenant, person.subject, name);
    const tombstone = tombstoneByIds(view, tenant, person) ?? byName;
    if (tombstone) return keptOutBy(view, tombstone);
  }
  if (state === 'taken' || state === 'misnamed') return match;
  if (view.name(name)?.suspended) return { name, state: 'suspended' };
  const duplicate = suspendedByIds(view, tenant, person, resource);
  if (duplicate) return { name: duplicate.name, state: 'suspended' };
  if (resource && state === 'bound') return match;
  const evaded = resource && tombstoneEvadedBy(view, resource, person);
  if (evaded) return keptOutBy(view, evaded);
  const other = resource ? suspendedNamesake(view, tenant, person) : suspendedTwin(view, tenant, person);
  return other ? { name: other, state: 'suspended' } : match;
}

/** Renewing at every sign-in would fill the log. So a membership may lapse a little early, and never late. */
function isDue({ expiresAt }: GrantFact, lapseAfterMs: number | undefined, now: number): boolean {
  if (lapseAfterMs === undefined || expiresAt === undefined) return lapseAfterMs !== expiresAt;
  const age = now + lapseAfterMs - expiresAt;
  return Math.abs(age) > Math.min(lapseAfterMs / 10, DAY_MS);
}

/** Makes a user's memberships by rule just these. Those granted by hand stay while they last. */
function* applyRules(
  context: Context,
  { tenant, lapseAfterMs }: SsoFact,
  user: string,
  roles: Person['roles'],
): Work<void> {
  const { draft, moment } = context;
  for (const membership of rolesGrantedTo(draft, user)) {
    if (membership.byRule && membership.issuer === tenant && !roles.has(membership.what)) draft.delete(membership);
    yield;
  }
  const expiresAt = lapseAfterMs === undefined ? undefined : moment.now + lapseAfterMs;
  for (const what of roles) {
    const held = draft.find({ kind: 'grant', what, to: user, issuer: tenant });
    if (!held || moment.hasPassed(held.expiresAt) || (held.byRule && isDue(held, lapseAfterMs, moment.now))) {
      yield* grant(context, tenant, { what, to: user, expiresAt, byRule: true });
    }
    yield;
  }
}

/** Creates and binds the user if need be, and applies the role rules. */
export function* admit(context: Context, sso: SsoFact, { name, state }: Match, person: Person): Work<NameFact> {
  const { draft } = context;
  const { subject, isExact, label, stable } = person;
  const user = { ...createName(context, sso.tenant, name) };
  // The spelling of its name keeps other exact subjects out. This keeps out an address, should the provider change.
  if (state !== 'bound' && isExact && subject !== fold(subject)) user.subject = subject;
  if (isUpgraded(draft)) {
    // SCIM's label wins, or the two would take turns.
    user.label = (resourceOf(draft, user.name) && user.label) ?? label ?? user.label;
    user.attributes = withProvided(user.attributes, sso, person.attributes);
    const [id] = stable.ids;
    if (state !== 'bound' && id !== undefined) bind(context, user.name, { provider: stable.provider, id });
    bindForScim(context, user.name, stable);
    // SCIM has brought this person back.
    for (const each of stable.ids)
      for (const old of [...tombstonesBy(draft, sso.tenant, 'binding', each)]) draft.delete(old);
  }
  draft.put(user);
  yield* applyRules(context, sso, user.name, person.roles);
  return user;
}

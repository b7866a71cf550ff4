import type { AttributeValue } from '../conditions';
import type { GrantFact, NameFact, SsoFact } from '../facts/facts';
import { isUpgraded } from '../facts/format';
import { fold, fullName, localOf } from '../facts/names';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import { bind, boundUser, isBound, type StableIds } from './bindings';
import type { Context } from './context';
import { grant } from './grants';
import { createName } from './names';
import { withProvided } from './provided-attributes';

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
  label?: string;
  /** Those that the settings keep, by our names. */
  attributes: ReadonlyMap<string, AttributeValue>;
  /** The roles whose rules match. */
  roles: ReadonlySet<string>;
}

/** The user that a person signs in as. A `taken` one has the person's name, and is bound to somebody else. */
export interface Match {
  name: string;
  state: 'bound' | 'unbound' | 'new' | 'taken';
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

/** The stable id comes first, and the name counts only for a person who is not bound yet. */
export function matchOf(view: View, tenant: string, person: Person): Match | undefined {
  const bound = boundUser(view, tenant, person.stable);
  if (bound) return { name: bound.name, state: 'bound' };
  const name = userNameFor(view, tenant, person);
  if (name === undefined) return undefined;
  if (!view.name(name)) return { name, state: 'new' };
  // Also when no id came, or leaving it out would get past the binding.
  return { name, state: isBound(view, name, person.stable.provider) ? 'taken' : 'unbound' };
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
  for (const membership of draft.grantsTo(user, 'role')) {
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
    user.label = label ?? user.label;
    user.attributes = withProvided(user.attributes, sso, person.attributes);
    const [id] = stable.ids;
    if (state !== 'bound' && id !== undefined) bind(context, user.name, { provider: stable.provider, id });
  }
  draft.put(user);
  yield* applyRules(context, sso, user.name, person.roles);
  return user;
}

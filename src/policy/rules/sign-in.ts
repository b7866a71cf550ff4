import type { NameFact } from '../facts/facts';
import { fold, fullName, localOf } from '../facts/names';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import type { Context } from './context';
import { grant } from './grants';
import { createName } from './names';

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

function isTheirs(user: NameFact, local: string, { subject, isExact }: Claim): boolean {
  if (user.subject !== undefined) return user.subject === subject;
  return !isExact || localOf(user.name) === local;
}

/** The full name of the person's user, which may not exist yet. None if others have all of its names. */
export function userNameFor(view: View, tenant: string, claim: Claim): string | undefined {
  const userAt = (local: string): NameFact | undefined => view.name(fullName('user', local, tenant));
  for (const local of [...claim.earlierNames, ...claim.names]) {
    const user = userAt(local);
    if (user && isTheirs(user, local, claim)) return user.name;
  }
  const free = claim.names.find((local) => !userAt(local));
  return free && fullName('user', free, tenant);
}

/** Creates the user if need be, and makes its memberships by rule just these. Those granted by hand stay while they last. */
export function* admit(
  context: Context,
  tenant: string,
  name: string,
  { subject, isExact }: Claim,
  roles: ReadonlySet<string>,
): Work<NameFact> {
  const { draft } = context;
  const user = createName(context, tenant, name);
  // The spelling of its name keeps other exact subjects out. This keeps out an address, should the provider change.
  if (isExact && subject !== fold(subject)) draft.put({ ...user, subject });

  for (const membership of [...draft.grantsTo(user.name, 'role')]) {
    if (membership.byRule && membership.issuer === tenant && !roles.has(membership.what)) draft.delete(membership);
    yield;
  }
  for (const what of roles) {
    const ends = { what, to: user.name };
    const held = draft.find({ kind: 'grant', ...ends, issuer: tenant });
    if (!held || context.moment.hasPassed(held.expiresAt)) yield* grant(context, tenant, { ...ends, byRule: true });
    yield;
  }
  return user;
}

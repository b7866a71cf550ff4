import { CttmError } from '../../base/errors';
import { holds } from './holdings';
import type { Judge, Passed } from './terms';
import type { Lifetime, Moment } from '../../base/moment';
import { type AdminPermission, fullName, isReserved, kindOf, sameName, tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';

/** A user on whose behalf something is asked, with what ties the request to that user. */
export interface Caller {
  user: string;
  /** From a session: the user's `born` at sign-in. */
  born?: number;
  /** From a key. */
  keyId?: string;
  /** Active roles, where there is no key to name them. */
  roles?: readonly string[];
  /** From a token, which narrows the key or the sign-in to one tenant. */
  token?: TokenTerms;
}

interface TokenTerms extends Omit<Lifetime, 'user'> {
  tenant: string;
  /** The tenant's, which tells it from a later one of the same name. */
  born: number;
  /** The sign-in that it came from, if it did not come from a key. */
  signIn?: Lifetime;
}

export type TokenHolder = Caller & { token: TokenTerms };

/**
 * Very many endings under one name, or one home, end all that are as old. So tokens count under names
 * that nobody can bear, where revoking them ends neither sign-ins nor the user's tokens for other tenants.
 */
export const nameOfTokens = (user: string, tenant: string): string => `${tenant} ${user} tokens`;

export function lifetimeOf({ user, token }: TokenHolder): Lifetime {
  const { id, tenant, startedAt, expiresAt, epoch } = token;
  return { id, user: nameOfTokens(user, tenant), startedAt, expiresAt, epoch };
}

function tokenCounts(view: View, holder: TokenHolder, moment: Moment, asked: string | undefined): boolean {
  const { tenant, born, signIn } = holder.token;
  if (asked === undefined || !sameName(tenantOf(asked), tenant) || (kindOf(asked) && isReserved(asked))) return false;
  if (view.tenant(tenant)?.born !== born || moment.hasEnded(lifetimeOf(holder))) return false;
  return signIn === undefined || !moment.hasEnded(signIn);
}

/**
 * Whether the caller's session, key or token still stands, and the roles that it is limited to. A token
 * stands only where `asked` is its tenant, or a name of that tenant which is not reserved. Without `asked` it is nobody.
 */
export function credentialOf(
  view: View,
  caller: Caller,
  moment: Moment,
  asked?: string,
): { roles?: readonly string[] } | undefined {
  if (caller.token && !tokenCounts(view, caller as TokenHolder, moment, asked)) return undefined;
  const user = view.name(caller.user);
  if (user?.suspended || (caller.born !== undefined && user?.born !== caller.born)) return undefined;
  if (caller.keyId === undefined) return { roles: caller.roles };
  const key = view.find({ kind: 'key', id: caller.keyId });
  return key && key.user === user?.name && !moment.hasPassed(key.expiresAt) ? { roles: key.roles } : undefined;
}

export function* callerHolds(
  view: View,
  caller: Caller,
  permission: string,
  moment: Moment,
  passed?: Passed,
  judge?: Judge,
): Work<boolean> {
  const credential = credentialOf(view, caller, moment, permission);
  return (
    credential !== undefined &&
    (yield* holds(view, caller.user, permission, moment, { ...passed, ...credential }, judge))
  );
}

/** Refuses alike whether or not the tenant exists. The operator, who is no caller, may do anything. */
export function* requireRight(
  view: View,
  caller: Caller | 'operator',
  right: AdminPermission,
  tenant: string,
  moment: Moment,
): Work<void> {
  const permission = fullName('permission', right, tenant);
  if (caller === 'operator' || (yield* callerHolds(view, caller, permission, moment))) return;
  throw new CttmError('forbidden', `This needs ${permission}. Ask an admin of ${tenant} for a role that holds it.`, {
    reason: 'right_missing',
  });
}

/** Keeps a key that is limited to some roles from doing what would let it outgrow them. */
export function requireUnlimited(view: View, caller: Caller | 'operator', doing: string, moment: Moment): void {
  if (caller === 'operator') return;
  const credential = credentialOf(view, caller, moment);
  if (credential && !credential.roles) return;
  throw new CttmError('forbidden', `To ${doing}, sign in, or use a current key that is not limited to some roles.`, {
    reason: 'limited_key',
  });
}

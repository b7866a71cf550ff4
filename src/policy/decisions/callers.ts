import { CttmError } from '../../base/errors';
import { holds } from './holdings';
import type { Moment } from '../../base/moment';
import { type AdminPermission, fullName } from '../facts/names';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';

/** A user on whose behalf something is asked, with what ties the request to that user. */
export interface Caller {
  user: string;
  /** From a session: the user's `born` at sign-in. */
  born?: number;
  /** From a key. */
  keyId?: string;
}

/** Whether the caller's session or key still stands, and the roles that it is limited to. */
export function credentialOf(view: View, caller: Caller, moment: Moment): { roles?: string[] } | undefined {
  if (caller.born !== undefined && view.name(caller.user)?.born !== caller.born) return undefined;
  if (caller.keyId === undefined) return {};
  const key = view.find({ kind: 'key', id: caller.keyId });
  return key?.user === caller.user && !moment.hasPassed(key.expiresAt) ? { roles: key.roles } : undefined;
}

export function* callerHolds(view: View, caller: Caller, permission: string, moment: Moment): Work<boolean> {
  const credential = credentialOf(view, caller, moment);
  return credential !== undefined && (yield* holds(view, caller.user, permission, moment, credential.roles));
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
  throw new CttmError('forbidden', `This needs ${permission}. Ask an admin of ${tenant} for a role that holds it.`);
}

/** Keeps a key that is limited to some roles from doing what would let it outgrow them. */
export function requireUnlimited(view: View, caller: Caller | 'operator', doing: string, moment: Moment): void {
  if (caller === 'operator') return;
  const credential = credentialOf(view, caller, moment);
  if (credential && !credential.roles) return;
  throw new CttmError('forbidden', `To ${doing}, sign in, or use a current key that is not limited to some roles.`);
}

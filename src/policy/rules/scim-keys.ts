import { CttmError } from '../../base/errors';
import type { Moment } from '../../base/moment';
import { defined } from '../../base/values';
import { type Caller, requireUnlimited } from '../decisions/callers';
import type { ScimKey } from '../facts/facts';
import type { View } from '../facts/view';
import type { Context } from './context';
import { keyIssuerOf, requireEndsInTime } from './keys';

const MOST_SCIM_KEYS = 20;

export function scimKeysOf(view: View, tenant: string): ScimKey[] {
  return view.find({ kind: 'scimKeys', tenant })?.keys ?? [];
}

export function currentScimKeys(view: View, tenant: string, moment: Moment): ScimKey[] {
  return scimKeysOf(view, tenant).filter(({ expiresAt }) => !moment.hasPassed(expiresAt));
}

export function isScimOn(view: View, tenant: string, moment: Moment): boolean {
  return currentScimKeys(view, tenant, moment).length > 0;
}

/** Its holder decides who is in which group, and who signs in as a user that is not bound yet. */
export function issueScimKey(
  { draft, moment }: Context,
  tenant: string,
  key: Omit<ScimKey, 'createdAt'>,
  caller: Caller | 'operator',
): void {
  requireUnlimited(draft, caller, 'issue a SCIM key', moment);
  requireEndsInTime(draft, key.expiresAt, caller);
  if (moment.hasPassed(key.expiresAt))
    throw new CttmError('invalid', 'expiresAt has passed. Give a time to come.', { reason: 'expiry_passed' });
  const keys = scimKeysOf(draft, tenant);
  if (keys.length >= MOST_SCIM_KEYS) {
    throw new CttmError('limit', `${tenant} may have at most ${MOST_SCIM_KEYS} SCIM keys. Revoke one first.`, {
      reason: 'quota_reached',
    });
  }
  const issued = defined({ ...key, issuedBy: keyIssuerOf(draft, caller), createdAt: moment.now });
  draft.put({ kind: 'scimKeys', tenant, keys: [...keys, issued] });
}

export function revokeScimKey({ draft }: Context, tenant: string, id: string): void {
  const before = scimKeysOf(draft, tenant);
  const keys = before.filter((key) => key.id !== id);
  if (keys.length === before.length) draft.hasMissedRemoval = true;
  else if (keys.length > 0) draft.put({ kind: 'scimKeys', tenant, keys });
  else draft.delete({ kind: 'scimKeys', tenant });
}

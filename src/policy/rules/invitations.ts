import { CttmError } from '../../base/errors';
import { showTime } from '../../base/values';
import type { Work } from '../../base/work';
import { type Caller, callerHolds } from '../decisions/callers';
import type { GrantFact, InvitationFact } from '../facts/facts';
import { fullName, tenantOf } from '../facts/names';
import { existingName } from '../facts/view';
import type { Context } from './context';
import { grant, requireMayIssue } from './grants';

export type InvitationRequest = Pick<InvitationFact, 'id' | 'role' | 'hash'> & { expiresAt?: number };

const LASTS_MS = 7 * 24 * 60 * 60 * 1000;
const SWEPT_AT_ONCE = 20;

/** Expired invitations would otherwise fill the quota. */
function sweep({ draft, moment }: Context, role: string): void {
  let seen = 0;
  for (const fact of draft.anchoredAt(role)) {
    if (fact.kind === 'invitation' && moment.hasPassed(fact.expiresAt)) draft.delete(fact);
    if (++seen === SWEPT_AT_ONCE) return;
  }
}

export function invite(
  context: Context,
  tenant: string,
  request: InvitationRequest,
  caller: Caller | 'operator',
): void {
  const { draft, moment } = context;
  requireMayIssue(tenant, { what: request.role, to: fullName('user', 'anyone', tenant) });
  const role = existingName(draft, request.role).name;
  const { expiresAt = moment.now + LASTS_MS } = request;
  if (moment.hasPassed(expiresAt))
    throw new CttmError('invalid', 'expiresAt has passed. Give a time to come.', { reason: 'expiry_passed' });
  sweep(context, role);

  const user = caller === 'operator' ? undefined : existingName(draft, caller.user);
  const maker = user && { ...(caller as Caller), user: user.name, born: user.born };
  draft.put({ kind: 'invitation', ...request, role, maker, createdAt: moment.now, expiresAt });
}

/** Another tenant's invitation counts as one that is not there. */
export function revokeInvitation({ draft }: Context, tenant: string, id: string): void {
  const invitation = draft.find({ kind: 'invitation', id });
  if (invitation && tenantOf(invitation.role) === tenant) draft.delete(invitation);
  else draft.hasMissedRemoval = true;
}

/** The same for every cause, so that it tells nothing of tokens that the asker does not hold. */
export function noSuchInvitation(): CttmError {
  return new CttmError('not_found', 'This invitation is unknown, used, revoked or expired. Ask for a new one.', {
    reason: 'invitation_unusable',
  });
}

/** An invitation lifts nothing from a membership, and whoever accepts it would think that it gives the role outright. */
function warnOfTerms(
  { draft }: Context,
  { what, to, expiresAt, byRule, when }: Pick<GrantFact, 'what' | 'to' | 'expiresAt' | 'byRule' | 'when'>,
): void {
  const warn = (term: string): void => draft.warn(`The membership of ${to} in ${what} still ${term}.`);
  if (byRule) warn('comes from a sign-in rule, and ends when that rule no longer applies');
  else if (expiresAt !== undefined) warn(`expires at ${showTime(expiresAt)}`);
  if (when !== undefined) warn('counts only under its condition');
}

/** Uses up an invitation whose token has been checked. */
export function* acceptInvitation(context: Context, id: string, name: string): Work<void> {
  const { draft, moment } = context;
  const invitation = draft.find({ kind: 'invitation', id });
  if (!invitation || moment.hasPassed(invitation.expiresAt)) throw noSuchInvitation();
  const { role, maker } = invitation;
  const tenant = tenantOf(role);
  if (maker && !(yield* callerHolds(draft, maker, fullName('permission', 'tenant.manage', tenant), moment))) {
    throw new CttmError('forbidden', `Whoever made this invitation no longer manages ${tenant}. Ask for a new one.`, {
      reason: 'inviter_left',
    });
  }
  const user = existingName(draft, name);
  if (user.suspended)
    throw new CttmError('forbidden', `${user.name} is suspended, and cannot accept an invitation.`, {
      reason: 'user_suspended',
    });

  draft.delete(invitation);
  const ends = { what: role, to: user.name };
  const old = draft.find({ kind: 'grant', ...ends, issuer: tenant });
  if (old && !moment.hasPassed(old.expiresAt)) return warnOfTerms(context, old);
  // Otherwise a member could put an invitation by, and so outstay an expiry.
  if (old?.expiresAt !== undefined && invitation.createdAt < old.expiresAt) {
    throw new CttmError(
      'conflict',
      `The membership of ${user.name} in ${role} has expired, and this invitation is from before that. Ask for a new one.`,
      { reason: 'membership_expired' },
    );
  }
  yield* grant(context, tenant, ends);
  if (old) warnOfTerms(context, { ...ends, when: old.when });
}

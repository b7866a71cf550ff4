import { showTime } from '../../base/values';
import type { Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { findTrust, trustInWords, trustUnder } from '../facts/trusts';
import type { ChangeOf } from './changes';
import type { Context } from './context';
import { grant } from './grants';
import { findGrant } from './stated-grants';
import { stateTrust } from './trusts';

// Granting or trusting again drops the terms that are left out. Whoever did not know of them is told what that widens.

function widenings({ draft }: Context, old: GrantFact, now: GrantFact): string[] {
  const said: string[] = [];
  if (old.expiresAt !== undefined && now.expiresAt === undefined) {
    said.push(`had the expiry ${showTime(old.expiresAt)}, and now has none`);
  }
  if (old.byRule) said.push('came from a sign-in rule, and now stays when that rule no longer applies');
  const [left, joined] = [trustUnder(old), trustUnder(now)];
  if (left && joined && left.type !== joined.type) {
    const terms = findTrust(draft, left)?.when === undefined ? 'terms' : 'condition and other terms';
    said.push(`now rests on ${trustInWords(joined)}, so the ${terms} of ${trustInWords(left)} no longer bind it`);
  }
  return said;
}

export function* grantAndWarn(context: Context, issuer: string, change: ChangeOf<'grant'>): Work<void> {
  const { draft } = context;
  const old = findGrant(draft, issuer, change);
  yield* grant(context, issuer, change);
  if (!old) return;
  for (const widening of widenings(context, old, draft.find(old) as GrantFact)) {
    draft.warn(`The grant of ${old.what} to ${old.to} ${widening}.`);
  }
}

export function* trustAndWarn(context: Context, trustor: string, change: ChangeOf<'trust'>): Work<void> {
  const { draft } = context;
  const trustee = draft.tenant(change.trustee)?.name;
  const old = trustee === undefined ? undefined : findTrust(draft, { trustor, trustee, type: change.type });
  yield* stateTrust(context, trustor, change);
  if (!old) return;
  const warn = (widening: string): void =>
    draft.warn(`${trustInWords(old)} ${widening}. To change one term and keep the others, edit the trust instead.`);
  if (old.scope && !change.scope) warn('had a scope, and now has none');
  if (old.expiresAt !== undefined && change.expiresAt === undefined) {
    warn(`had the expiry ${showTime(old.expiresAt)}, and now has none`);
  }
  if (old.suspended && change.suspended === undefined) warn('was suspended, and no longer is');
}

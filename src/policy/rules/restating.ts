import { showTime } from '../../base/values';
import type { Work } from '../../base/work';
import type { GrantFact, TrustFact } from '../facts/facts';
import { answerTo, findTrust, trustInWords, trustUnder } from '../facts/trusts';
import type { Context } from './context';
import { crosses, findGrant, grant } from './grants';
import { type StatedTrust, stateTrust, unlessForced } from './trusts';

// Granting or trusting again drops the terms that are left out. Whoever did not know of them is told what that widens.

type Terms = Pick<GrantFact, 'expiresAt' | 'when'>;

/** `stated` is what was asked for. A term that it lifts in so many words is no surprise. */
function droppedTerms(old: Terms, stated: Terms, now: Terms): string[] {
  const said: string[] = [];
  if (old.expiresAt !== undefined && now.expiresAt === undefined) {
    said.push(`had the expiry ${showTime(old.expiresAt)}, and now has none`);
  }
  if (old.when !== undefined && now.when === undefined && stated.when === undefined) {
    said.push('had a condition, and now has none');
  }
  return said;
}

/** A consumer can stall or decline the provider's alpha trust, and so have new grants land on its own beta trust. */
function warnOfBypass({ draft }: Context, made: GrantFact): void {
  const [beta, alpha] = [trustUnder(made), trustUnder({ ...made, via: 'alpha' })];
  if (beta?.type !== 'beta' || !alpha || !findTrust(draft, alpha) || answerTo(draft, beta) === 'accepted') return;
  draft.warn(
    `A new grant rests on ${trustInWords(beta)}, which ${beta.trustee} has not accepted. The terms of ${trustInWords(alpha)} do not bind it. To prevent that, decline the beta trust.`,
  );
}

/** Tells how a grant that has just been stated is wider than whoever stated it may think. */
export function warnOfWiderGrant(
  context: Context,
  issuer: string,
  old: GrantFact | undefined,
  stated: Terms & Pick<GrantFact, 'what' | 'to' | 'via'>,
): void {
  const { draft } = context;
  if (!old && (stated.via || !crosses(stated))) return;
  const now = findGrant(draft, issuer, stated) as GrantFact;
  if (!old) return warnOfBypass(context, now);
  const said = droppedTerms(old, stated, now);
  if (old.byRule && !now.byRule) said.push('came from a sign-in rule, and now stays when that rule no longer applies');
  const [left, joined] = [trustUnder(old), trustUnder(now)];
  if (left && joined && left.type !== joined.type) {
    const terms = findTrust(draft, left)?.when === undefined ? 'terms' : 'condition and other terms';
    said.push(`now rests on ${trustInWords(joined)}, so the ${terms} of ${trustInWords(left)} no longer bind it`);
  }
  for (const widening of said) draft.warn(`The grant of ${old.what} to ${old.to} ${widening}.`);
}

/** Likewise for a trust. `remedy` says how to keep a term. */
export function warnOfWiderTrust(
  { draft }: Context,
  old: TrustFact,
  stated: Terms & { suspended?: boolean },
  remedy: string,
): void {
  const now = findTrust(draft, old) as TrustFact;
  const said = old.scope && !now.scope ? ['had a scope, and now has none'] : [];
  said.push(...droppedTerms(old, stated, now));
  if (old.suspended && stated.suspended === undefined) said.push('was suspended, and no longer is');
  for (const widening of said) draft.warn(`${trustInWords(old)} ${widening}. ${remedy}`);
}

export function* grantAndWarn(context: Context, issuer: string, change: Parameters<typeof grant>[2]): Work<void> {
  const old = findGrant(context.draft, issuer, change);
  yield* grant(context, issuer, change);
  warnOfWiderGrant(context, issuer, old, change);
}

export function* trustAndWarn(context: Context, trustor: string, change: StatedTrust): Work<void> {
  const { draft } = context;
  const trustee = draft.tenant(change.trustee)?.name;
  const old = trustee === undefined ? undefined : findTrust(draft, { trustor, trustee, type: change.type });
  yield* stateTrust(context, trustor, change, unlessForced(context));
  if (old) warnOfWiderTrust(context, old, change, 'To change one term and keep the others, edit the trust instead.');
}

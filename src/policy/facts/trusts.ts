import { type AnswerFact, type GrantFact, TRUST_TYPES, type TrustFact, type TrustRef, type TrustType } from './facts';
import { CttmError, quote } from '../../base/errors';
import type { Moment } from '../../base/moment';
import { isCatalogName } from './catalog';
import { isEveryone, kindOf, tenantOf, wholeOf } from './names';
import type { View } from './view';

export { trustInWords } from '../kinds/trust';
import { scopeNames } from './scopes';

export const TRUST_STATES = ['live', 'awaiting_consent', 'declined', 'suspended', 'expired', 'off'] as const;
export type TrustState = (typeof TRUST_STATES)[number];

export function readTrustType(value: unknown): TrustType {
  if (TRUST_TYPES.includes(value as TrustType)) return value as TrustType;
  const fault =
    value === 'delta'
      ? 'Under a delta trust the trustor takes, which leaves the provider no say.'
      : `${quote(value)} is not a type of trust.`;
  throw new CttmError('invalid', `${fault} Use alpha, beta or gamma.`);
}

/** The trust of a type that lets `provider`'s names be granted to `consumer`'s. */
export function trustBetween(provider: string, consumer: string, type: TrustType): TrustRef {
  return type === 'beta'
    ? { trustor: consumer, trustee: provider, type }
    : { trustor: provider, trustee: consumer, type };
}

export function consumerOf(trust: TrustRef): string {
  return trust.type === 'beta' ? trust.trustor : trust.trustee;
}

export function providerOf(trust: TrustRef): string {
  return trust.type === 'beta' ? trust.trustee : trust.trustor;
}

export function issuerOf(trust: TrustRef): string {
  return trust.type === 'alpha' ? trust.trustor : trust.trustee;
}

export function trustUnder({ what, to, via }: GrantFact): TrustRef | undefined {
  return via && trustBetween(tenantOf(what), tenantOf(to), via);
}

export function findTrust(view: View, { trustor, trustee, type }: TrustRef): TrustFact | undefined {
  return view.find({ kind: 'trust', trustor, trustee, type });
}

export function answerTo(view: View, { trustor, trustee, type }: TrustRef): AnswerFact['answer'] | undefined {
  return view.find({ kind: 'answer', trustor, trustee, type })?.answer;
}

export function typesOn(view: View): readonly TrustType[] {
  return view.find({ kind: 'settings' })?.trustTypes ?? TRUST_TYPES;
}

export function stateOf(view: View, trust: TrustFact, moment: Moment): TrustState {
  const answer = answerTo(view, trust);
  if (answer === 'declined') return 'declined';
  if (answer !== 'accepted' && view.tenant(trust.trustee)?.requireConsent !== false) return 'awaiting_consent';
  if (!typesOn(view).includes(trust.type)) return 'off';
  if (trust.suspended) return 'suspended';
  return moment.hasPassed(trust.expiresAt) ? 'expired' : 'live';
}

/** Whether a trust's scope, or its lack of one, admits a grant between its two tenants. */
export function isInScope(view: View, trust: TrustFact, { what, to }: Pick<GrantFact, 'what' | 'to'>): boolean {
  const isTakenOnlyByName = (): boolean =>
    (kindOf(what) === 'permission' && kindOf(to) === 'role') || isCatalogName(view, wholeOf(what));
  const needsNaming = trust.scope || (trust.type === 'gamma' && isTakenOnlyByName());
  return !needsNaming || scopeNames(view, trust, trust.type === 'beta' ? to : what);
}

/** Whether a trust covers a grant between its two tenants. */
export function covers(view: View, trust: TrustFact, ends: Pick<GrantFact, 'what' | 'to'>): boolean {
  if (!isInScope(view, trust, ends)) return false;
  const answer = answerTo(view, trust);
  // Otherwise a stranger could count and probe a tenant's people.
  return trust.type === 'alpha' && isEveryone(ends.to) ? answer === 'accepted' : answer !== 'declined';
}

/** Whether a chain that starts in one tenant could ever lead to a provider's names. One of the two must be held. */
export function couldEverLead(view: View, start: string, provider: string): boolean {
  return start === provider || TRUST_TYPES.some((type) => findTrust(view, trustBetween(provider, start, type)));
}

/** Whether a trust could carry any chain, live or not. Any tenant can state a beta trust, so the provider must have had a say. */
export function hasProvidersSay(view: View, trust: TrustFact): boolean {
  if (trust.type !== 'beta' || answerTo(view, trust) === 'accepted') return true;
  const [grant] = view.grantsOn(trust);
  return grant !== undefined;
}

/** As `couldEverLead`, but no stranger to the provider can make it true. */
export function isLetIn(view: View, start: string, provider: string): boolean {
  if (start === provider) return true;
  return TRUST_TYPES.some((type) => {
    const trust = findTrust(view, trustBetween(provider, start, type));
    return trust !== undefined && hasProvidersSay(view, trust);
  });
}

/** The live trusts by which a provider's names can reach a consumer's. */
export function liveTrustsBetween(view: View, provider: string, consumer: string, moment: Moment): TrustFact[] {
  return TRUST_TYPES.flatMap((type) => {
    const trust = findTrust(view, trustBetween(provider, consumer, type));
    return trust && stateOf(view, trust, moment) === 'live' ? trust : [];
  });
}

/** The trusts by which the provider of `what` lets it reach a chain that started in a third tenant. */
export function trustsReaching(view: View, what: string, start: string, moment: Moment): TrustFact[] {
  // An empty name is no valid one, so no scope names this role.
  const grant = { what, to: `#${start}` };
  return liveTrustsBetween(view, tenantOf(what), start, moment).filter(
    (trust) => covers(view, trust, grant) && (trust.type !== 'beta' || answerTo(view, trust) === 'accepted'),
  );
}

/** Completes the sentence "The trust …". */
export const STATE_IN_WORDS: Record<TrustState, string> = {
  live: 'is live',
  declined: 'was declined by its trustee',
  awaiting_consent: 'waits for its trustee to accept it',
  off: 'is of a type that is turned off',
  suspended: 'is suspended',
  expired: 'has expired',
};

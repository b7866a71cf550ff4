import { type AnswerFact, type GrantFact, TRUST_TYPES, type TrustFact, type TrustRef, type TrustType } from './facts';
import type { Moment } from '../../base/moment';
import { kindOf, tenantOf } from './names';
import type { View } from './view';

export type TrustState = 'live' | 'declined' | 'awaiting_consent' | 'off' | 'suspended' | 'expired';

/** The trust of a type that lets `provider`'s names be granted to `consumer`'s. */
export function trustBetween(provider: string, consumer: string, type: TrustType): TrustRef {
  return type === 'beta'
    ? { trustor: consumer, trustee: provider, type }
    : { trustor: provider, trustee: consumer, type };
}

export function consumerOf(trust: TrustRef): string {
  return trust.type === 'beta' ? trust.trustor : trust.trustee;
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

const scopes = new WeakMap<string[], Set<string>>();

export function scopeNames({ scope }: TrustFact, name: string): boolean {
  if (!scope) return false;
  let names = scopes.get(scope);
  if (!names) scopes.set(scope, (names = new Set(scope)));
  return names.has(name);
}

/** Whether a trust covers a grant between its two tenants. */
export function covers(view: View, trust: TrustFact, { what, to }: Pick<GrantFact, 'what' | 'to'>): boolean {
  const needsNaming = trust.scope || (trust.type === 'gamma' && kindOf(what) === 'permission' && kindOf(to) === 'role');
  if (needsNaming && !scopeNames(trust, trust.type === 'beta' ? to : what)) return false;
  return answerTo(view, trust) !== 'declined';
}

/** Whether the provider of `what` lets it reach a chain that started in a third tenant. */
export function reachesThirdTenant(view: View, what: string, start: string, moment: Moment): boolean {
  // An empty name is no valid one, so no scope names this role.
  const grant = { what, to: `#${start}` };
  return TRUST_TYPES.some((type) => {
    const trust = findTrust(view, trustBetween(tenantOf(what), start, type));
    if (!trust || stateOf(view, trust, moment) !== 'live' || !covers(view, trust, grant)) return false;
    return type !== 'beta' || answerTo(view, trust) === 'accepted';
  });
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

export function trustInWords({ trustor, trustee, type }: TrustRef): string {
  return `${trustor}'s ${type} trust in ${trustee}`;
}

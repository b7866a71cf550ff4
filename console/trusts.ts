import type { Trust, TrustRef, TrustState, TrustType } from './api/types';
import { resourceOf } from './names';
import type { Tone } from './ui/parts';

// How a trust is put into words. What it allows is for the server to say.

export interface Sides {
  /** Owns what is given. */
  provider: string;
  /** Owns who gets it. */
  consumer: string;
  /** Makes the grants. */
  issuer: string;
}

export function sidesOf({ trustor, trustee, type }: TrustRef): Sides {
  const [provider, consumer] = type === 'beta' ? [trustee, trustor] : [trustor, trustee];
  return { provider, consumer, issuer: type === 'alpha' ? trustor : trustee };
}

export const partnerIn = (trust: TrustRef, us: string): string =>
  trust.trustor === us ? trust.trustee : trust.trustor;
export const trustId = ({ trustor, trustee, type }: TrustRef): string => `${trustor}/${trustee}/${type}`;
export const trustTitle = ({ trustor, trustee }: TrustRef): string => `${trustor} trusts ${trustee}`;
export const canGrantUnder = (trust: Trust, us: string): boolean =>
  trust.state === 'live' && sidesOf(trust).issuer === us;

/** A scope without its roles on a resource, of which there may be thousands. */
export const wholeNamesIn = (scope: string[] = []): string[] => scope.filter((name) => !resourceOf(name));

export function typeInWords(trust: TrustRef): string {
  return `${sidesOf(trust).issuer} ${trust.type === 'gamma' ? 'takes' : 'gives'} (${trust.type})`;
}

export const TRUST_TYPES: TrustType[] = ['gamma', 'alpha', 'beta'];

export const STATES: Record<TrustState, { text: string; tone: Tone }> = {
  live: { text: 'Live', tone: 'good' },
  awaiting_consent: { text: 'Not yet accepted', tone: 'warn' },
  suspended: { text: 'Suspended', tone: 'warn' },
  expired: { text: 'Expired', tone: 'bad' },
  declined: { text: 'Declined', tone: 'bad' },
  off: { text: 'Type turned off', tone: 'plain' },
};

export const waitsFor = (trust: Trust, us: string): boolean =>
  trust.state === 'awaiting_consent' && trust.trustee === us;

import { object, oneOf, optional, text, time, type TypeOf } from '../../base/shapes';
import { defined, showTime } from '../../base/values';
import { isEveryone, tenantOf } from '../facts/names';
import { type Kind, need, none, nothing } from './kind';
import { type TrustType, trustType } from './trust';
import { condition, expiry, named, phrase } from './words';

export interface GrantFact {
  kind: 'grant';
  what: string;
  to: string;
  issuer: string;
  /** The type of the trust that it rests on. Set if and only if the grant crosses. */
  via?: TrustType;
  expiresAt?: number;
  byRule?: true;
  /** A condition in CEL. */
  when?: string;
  /** Set on a grant that the catalog implies. Such a grant is never stored. */
  inCatalog?: true;
}

export const shownGrant = object({
  what: text,
  to: text,
  issuer: text,
  via: optional(trustType, 'The type of the trust that it rests on, if it crosses.'),
  expiresAt: optional(time),
  byRule: optional(oneOf(true), 'A sign-in rule made this membership.'),
  when: optional(text),
  inCatalog: optional(oneOf(true), 'Every tenant has this grant from the catalog.'),
});
export type ShownGrant = TypeOf<typeof shownGrant>;

export function showGrant({ what, to, issuer, via, expiresAt, byRule, when, inCatalog }: GrantFact): ShownGrant {
  return defined({ what, to, issuer, via, expiresAt: showTime(expiresAt), byRule, when, inCatalog });
}

const ends = ({ what, to }: Pick<GrantFact, 'what' | 'to'>): string[] => [what, to];

export const grant: Kind<GrantFact, 'what' | 'to' | 'issuer', ShownGrant> = {
  id: ({ what, to, issuer }) => `grant\t${to}\t${what}\t${issuer}`,
  parties: ({ what, to }) => [tenantOf(what), tenantOf(to)],
  namesInRef: ends,
  // The graph lists a grant at both of its ends.
  anchors: none,
  withoutName: nothing,
  author: ({ issuer }) => issuer,
  charge: ({ issuer }) => [issuer, 'grants'],
  bytes: ({ when }) => (when === undefined ? 20 : 100 + 2 * when.length),
  affects: ({ to }) => ({ on: 'holder', name: to }),
  needs: ({ to, when }) => [
    isEveryone(to) && need(2, `a grant to ${to}`),
    when !== undefined && need(2, 'a condition'),
  ],
  shape: shownGrant,
  show: showGrant,
  shownLength: ({ when = '' }) => when.length >> 6,
  mentions: ends,
  words: ({ what, to, issuer, via, byRule, when, expiresAt }) => ({
    subject: phrase`grant ${named(what)} to ${named(to)}`,
    terms: [
      via && `issued by ${issuer} under ${via}`,
      byRule && 'by a sign-in rule',
      condition(when),
      expiry(expiresAt),
    ],
  }),
  inFile: 'custom',
  exceptions: {},
};

import { flag, list, object, oneOf, optional, text, time, type TypeOf } from '../../base/shapes';
import { defined, showTime } from '../../base/values';
import { isEveryone } from '../facts/names';
import { bytesWith, type ListedKind, need } from './kind';
import { condition, expiry, listed, phrase, SUSPENDED } from './words';

export const TRUST_TYPES = ['alpha', 'beta', 'gamma'] as const;
export type TrustType = (typeof TRUST_TYPES)[number];

export interface TrustRef {
  trustor: string;
  trustee: string;
  type: TrustType;
}

export interface TrustFact extends TrustRef {
  kind: 'trust';
  scope?: string[];
  expiresAt?: number;
  suspended: boolean;
  when?: string;
}

export const trustType = oneOf(...TRUST_TYPES);
export const trustRef = object({ trustor: text, trustee: text, type: trustType });

export const shownTrust = object({
  ...trustRef.fields,
  scope: optional(list(text)),
  expiresAt: optional(time),
  suspended: flag,
  when: optional(text),
});
export type ShownTrust = TypeOf<typeof shownTrust>;

export function showTrust({ trustor, trustee, type, scope, expiresAt, suspended, when }: TrustFact): ShownTrust {
  return defined({ trustor, trustee, type, scope: scope?.slice(), expiresAt: showTime(expiresAt), suspended, when });
}

export function trustInWords({ trustor, trustee, type }: TrustRef): string {
  return `${trustor}'s ${type} trust in ${trustee}`;
}

export const bothSides = ({ trustor, trustee }: TrustRef): string[] => [trustor, trustee];
const sidesAndScope = ({ trustor, trustee, scope = [] }: TrustFact): string[] => [trustor, trustee, ...scope];

export const trust: ListedKind<TrustFact, keyof TrustRef, ShownTrust> = {
  id: ({ trustor, trustee, type }) => `trust\t${trustor}\t${trustee}\t${type}`,
  parties: bothSides,
  namesInRef: bothSides,
  anchors: sidesAndScope,
  withoutName: (fact, name) => ({ ...fact, scope: fact.scope?.filter((each) => each !== name) }),
  author: ({ trustor }) => trustor,
  charge: ({ trustor }) => [trustor, 'trusts'],
  bytes: ({ scope, when }) => bytesWith(scope, when),
  affects: (fact) => ({ on: 'trust', trust: fact }),
  needs({ type, scope, when }) {
    const everyone = type === 'beta' ? scope?.find(isEveryone) : undefined;
    return [
      everyone !== undefined && need(2, `a scope with ${everyone}`),
      when !== undefined && need(2, 'a condition'),
    ];
  },
  shape: shownTrust,
  show: showTrust,
  shownLength: ({ scope = [], when = '' }) => scope.length + (when.length >> 6),
  mentions: sidesAndScope,
  words: (shown) => ({
    subject: trustInWords(shown),
    terms: [
      shown.scope ? phrase`scope ${listed(shown.scope)}` : 'no scope, so it covers all',
      shown.suspended && SUSPENDED,
      condition(shown.when),
      expiry(shown.expiresAt),
    ],
  }),
  inFile: {
    key: 'trusts',
    description: 'The trusts that this tenant states.',
    isAlwaysWritten: true,
    anyEntry: 'A trust',
    entry: ({ type, trustee }) => `The ${type} trust in ${trustee}`,
    authorField: 'trustor',
    fields: {
      trustee: 'tenant',
      type: 'trustType',
      scope: 'scope',
      expiresAt: 'expiry',
      suspended: 'flag',
      when: 'condition',
    },
  },
  exceptions: {},
};

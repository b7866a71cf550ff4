import { object, text, type TypeOf } from '../../base/shapes';
import { bytesWith, type Kind, need, nothing } from './kind';
import { bothSides, trustInWords, type TrustRef, trustRef } from './trust';
import { named, phrase } from './words';

/** One role on a resource in the scope of a trust. `../facts/scopes.ts` says why it is kept apart. */
export interface ScopeEntryFact extends TrustRef {
  kind: 'scopeEntry';
  role: string;
}

/** The anchor under which one of a trust's two tenants finds its entries. It holds a tab, as no name can. */
export function scopeAnchor({ trustor, trustee, type }: TrustRef, party: string): string {
  return `scope\t${trustor}\t${trustee}\t${type}@${party}`;
}

const shape = object({ ...trustRef.fields, role: text });

export const scopeEntry: Kind<ScopeEntryFact, keyof TrustRef | 'role', TypeOf<typeof shape>> = {
  id: ({ trustor, trustee, type, role }) => `scopeEntry\t${trustor}\t${trustee}\t${type}\t${role}`,
  parties: bothSides,
  namesInRef: bothSides,
  // Not at the tenants themselves, whose lists of trusts and keys would grow with all that is shared.
  anchors: (fact) => [fact.role, ...bothSides(fact).map((party) => scopeAnchor(fact, party))],
  withoutName: nothing,
  author: ({ trustor }) => trustor,
  charge: ({ trustor }) => [trustor, 'bytes'],
  bytes: ({ role }) => bytesWith([role]),
  affects: ({ role }) => ({ on: 'granted', name: role }),
  needs: () => [need(3, 'a role on a resource')],
  shape,
  show: ({ trustor, trustee, type, role }) => ({ trustor, trustee, type, role }),
  mentions: (fact) => [...bothSides(fact), fact.role],
  words: (shown) => ({ subject: phrase`${named(shown.role)} in the scope of ${trustInWords(shown)}` }),
  inFile: 'custom',
  exceptions: {},
};

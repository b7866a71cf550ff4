import { flag, list, object, optional, text, type TypeOf } from '../../base/shapes';
import { defined } from '../../base/values';
import { bytesWith, type Kind, need, none, nothing } from './kind';

export interface TenantFact {
  kind: 'tenant';
  name: string;
  /** The revision that created it. Earlier entries of the log are about another tenant, even if it had this name. */
  born: number;
  requireConsent: boolean;
  /** For a self-service tenant: the operator-made tenant whose quota it counts against. */
  sponsor?: string;
  /** Where its apps take a browser back from sign-in. Sorted, and never empty. */
  redirectUris?: string[];
}

export const shownTenant = object({ name: text, requireConsent: flag, redirectUris: optional(list(text)) });

const itself = ({ name }: { name: string }): string[] => [name];

export const tenant: Kind<TenantFact, 'name', TypeOf<typeof shownTenant>> = {
  id: ({ name }) => `tenant\t${name}`,
  parties: itself,
  touches: ({ name, sponsor }) => (sponsor ? [name, sponsor] : [name]),
  namesInRef: itself,
  isInDirectory: true,
  anchors: none,
  withoutName: nothing,
  author: ({ name }) => name,
  charge: ({ sponsor }) => (sponsor === undefined ? undefined : [sponsor, 'tenants']),
  bytes: () => bytesWith(),
  affects: ({ name }) => ({ on: 'tenant', name }),
  needs: ({ redirectUris }) => [redirectUris && need(2, 'redirect URIs')],
  shape: shownTenant,
  show: ({ name, requireConsent, redirectUris }) =>
    defined({ name, requireConsent, redirectUris: redirectUris?.slice() }),
  mentions: itself,
  words: ({ name, requireConsent, redirectUris }) => ({
    subject: `tenant ${name}`,
    terms: [requireConsent && 'requires consent', redirectUris && `redirect URIs [${redirectUris.join(', ')}]`],
    details: [`a partner's trust ${requireConsent ? 'must be accepted first' : 'is live at once'}`],
  }),
  inFile: 'custom',
  exceptions: {},
};

import type { OperatorSso } from '../../federation/operator';
import { optionsOf } from '../../federation/options';
import { describeCertificate } from '../../federation/saml/certificates';
import type { Sso } from '../../federation/settings';
import { warningsOf } from '../../federation/warnings';
import { defined } from '../../base/values';
import type { TypeOf } from '../../base/shapes';
import type { shownProvider } from './shapes';

type ShownProvider = TypeOf<typeof shownProvider>;

export interface SsoSummary {
  settings?: ReturnType<typeof optionsOf>;
  provider?: ShownProvider;
  warnings: string[];
}

function providerOf({ settings: { saml, oidc } }: Sso): ShownProvider {
  if (oidc) return { protocol: 'oidc', id: oidc.issuer, hasClientSecret: oidc.sealedSecret !== undefined };
  return defined({
    protocol: 'saml' as const,
    id: saml.entityId,
    signOnUrl: saml.signOn.url,
    logoutUrl: saml.logout?.url,
    certificates: saml.certificates.map(describeCertificate),
  });
}

/** A tenant's sign-in settings as its admin sees them: with no secret, sealed or not. */
export function summaryOf(sso: Sso | undefined, operator: OperatorSso, now: number, hasScim: boolean): SsoSummary {
  if (!sso) return { warnings: [] };
  return { settings: optionsOf(sso), provider: providerOf(sso), warnings: warningsOf(sso, operator, now, hasScim) };
}

export function settingsOf(sso: Sso | undefined): Pick<SsoSummary, 'settings' | 'provider'> {
  return sso ? { settings: optionsOf(sso), provider: providerOf(sso) } : {};
}

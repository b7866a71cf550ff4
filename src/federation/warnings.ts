import { isLoopback } from './addresses';
import { SSO_LIMITS } from './limits';
import type { OperatorSso } from './operator';
import { describeCertificate } from './saml/certificates';
import { unseal } from './secrets';
import { type OidcSettings, type SamlSettings, secretPurpose, type Sso, type SsoSettings } from './settings';
import { WARNING_TEXTS } from '../base/warning-texts';

function* samlWarnings(saml: SamlSettings, { keyPair }: OperatorSso, now: number): Iterable<string> {
  if (saml.wantsSignedRequests && keyPair.length === 0) {
    yield 'The provider wants signed requests, and ours go unsigned. Turn that off at the provider, or ask the operator to set sso.keyPair.';
  }
  const remedy = saml.metadataUrl
    ? 'The next one is fetched once the provider publishes it.'
    : 'Upload the metadata again when the provider replaces it.';
  for (const { subject, expiresAt } of saml.certificates.map(describeCertificate)) {
    const [leftMs, day] = [Date.parse(expiresAt) - now, expiresAt.slice(0, 10)];
    if (leftMs <= 0) yield `The certificate ${subject} expired on ${day}. It is still accepted. ${remedy}`;
    else if (leftMs < SSO_LIMITS.certificateWarningMs) yield `The certificate ${subject} expires on ${day}. ${remedy}`;
  }
  const signOn = new URL(saml.signOn.url);
  if (signOn.protocol !== 'https:' && !isLoopback(signOn)) {
    yield "The provider's sign-in page is not on HTTPS, so passwords sent to it can be read on the way.";
  }
}

/** The directory in which Entra ID keeps personal Microsoft accounts. */
const PERSONAL_ACCOUNTS = '9188040d-6c67-4c5b-b112-36a304b66dad';

function* openIssuerWarnings({ oidc, signInRules = [] }: SsoSettings): Iterable<string> {
  if (!oidc || signInRules.some((rule) => rule.equals !== undefined && rule.attribute !== 'email_verified')) return;
  const { hostname, pathname } = new URL(oidc.issuer);
  if (hostname === 'accounts.google.com') {
    yield 'Any Google account can sign in, unless the client is internal to your Workspace. Add a sign-in rule that "hd" equals your domain.';
  } else if (hostname === 'login.live.com' || pathname.toLowerCase().includes(PERSONAL_ACCOUNTS)) {
    yield 'Any personal Microsoft account can sign in. Use the issuer of your own directory, or add a sign-in rule, such as that "tid" equals its id.';
  }
}

function* leaverWarnings({ roleRules, lapseAfterMs }: Sso, hasScim: boolean): Iterable<string> {
  if (hasScim || lapseAfterMs !== undefined) return;
  yield roleRules.length > 0
    ? WARNING_TEXTS.never_lapses
    : 'Nothing tells this app when somebody leaves, so they keep their roles and keys. Provision users by SCIM, or suspend leavers by hand.';
}

function* oidcWarnings(tenant: string, oidc: OidcSettings, { secretKey }: OperatorSso): Iterable<string> {
  if (oidc.sealedSecret === undefined) {
    yield 'No client secret is stored. Sign-in works only if the provider knows this as a public client.';
  } else if (unseal(oidc.sealedSecret, secretKey, secretPurpose(tenant, oidc)) === undefined) {
    yield "The operator's sso.secretKey does not open the stored client secret. Enter the secret again.";
  }
}

/** What may go wrong with settings that are accepted all the same. */
export function warningsOf(sso: Sso, operator: OperatorSso, now: number, hasScim: boolean): string[] {
  const { saml, oidc } = sso.settings;
  return [
    ...openIssuerWarnings(sso.settings),
    ...(saml ? samlWarnings(saml, operator, now) : oidcWarnings(sso.tenant, oidc, operator)),
    ...leaverWarnings(sso, hasScim),
  ];
}

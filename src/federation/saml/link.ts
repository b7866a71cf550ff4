import { type SamlConfig, ValidateInResponseTo } from '@node-saml/node-saml';
import { SSO_LIMITS } from '../limits';
import type { KeyPair } from '../operator';
import type { SamlSettings } from '../settings';
import type { ServiceUrls } from '../urls';

/** A tenant's provider, and our side of the exchange with it. */
export interface SamlLink {
  provider: SamlSettings;
  urls: ServiceUrls;
  /** The first signs, and all decrypt. */
  keyPairs: readonly KeyPair[];
}

/** The library's options, where few of the defaults will do. */
export function configOf({ provider, urls, keyPairs: [keyPair] }: SamlLink, more?: Partial<SamlConfig>): SamlConfig {
  return {
    issuer: urls.entityId,
    audience: urls.entityId,
    callbackUrl: urls.acsUrl,
    // No idpIssuer: the library would refuse white space around it. `requireIssuer` checks it.
    idpCert: provider.certificates,
    entryPoint: provider.signOn.url,
    // With neither demanded, it accepts either signature and refuses a response that has none.
    wantAssertionsSigned: false,
    wantAuthnResponseSigned: false,
    // Requests and used assertions are kept in the shared records, and taken only once every check has passed.
    validateInResponseTo: ValidateInResponseTo.never,
    rejectReplayedAssertions: false,
    acceptedClockSkewMs: SSO_LIMITS.clockSkewMs,
    // Microsoft's providers refuse a sign-in that does not fit a demanded context or format.
    disableRequestedAuthnContext: true,
    identifierFormat: null,
    signatureAlgorithm: 'sha256',
    digestAlgorithm: 'sha256',
    ...(keyPair && { privateKey: keyPair.privateKey, publicCert: keyPair.certificate }),
    decryptionPvk: keyPair?.privateKey,
    ...more,
  };
}

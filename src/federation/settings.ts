import type { SsoFact } from '../policy/facts/facts';
import { fold } from '../policy/facts/names';
import type { RoleRule } from './role-rules';
import { digestOf } from './text';

// These are the stored format of a tenant's sign-in settings.

export interface Endpoint {
  binding: 'redirect' | 'post';
  url: string;
  /** Where responses go, if not to `url`. */
  responseUrl?: string;
}

/** All that is used of a provider's metadata. */
export interface SamlProvider {
  entityId: string;
  /** The signing certificates, in base64. */
  certificates: string[];
  signOn: Endpoint;
  logout?: Endpoint;
  wantsSignedRequests: boolean;
}

export interface SamlSettings extends SamlProvider {
  allowUnsolicited: boolean;
}

export interface OidcSettings {
  issuer: string;
  clientId: string;
  sealedSecret?: string;
  scopes: string[];
}

export type SsoSettings = { userAttribute?: string; createUsers: boolean } & (
  { saml: SamlSettings; oidc?: undefined } | { oidc: OidcSettings; saml?: undefined }
);

export interface Sso extends SsoFact {
  settings: SsoSettings;
  roleRules: RoleRule[];
}

/** Changes when another provider takes over, and not when the same one gets new certificates. */
export function providerIdOf({ saml, oidc }: SsoSettings): string {
  return saml ? digestOf('saml', saml.entityId) : digestOf('oidc', oidc.issuer, oidc.clientId);
}

/** A sealed secret opens only for its own tenant and client, so new settings cannot send it elsewhere. */
export function secretPurpose(tenant: string, { issuer, clientId }: Pick<OidcSettings, 'issuer' | 'clientId'>): string {
  return digestOf(fold(tenant), issuer, clientId);
}

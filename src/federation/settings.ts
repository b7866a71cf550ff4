import type { SsoFact } from '../policy/facts/facts';
import { fold } from '../policy/facts/names';
import type { KeptAttribute } from './kept-attributes';
import type { RoleRule, SignInRule } from './role-rules';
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
  /** Where the rest came from, which is then the last good copy. */
  metadataUrl?: string;
}

export interface OidcSettings {
  issuer: string;
  clientId: string;
  sealedSecret?: string;
  scopes: string[];
  userInfo?: false;
  endSession?: false;
}

export type SsoSettings = { userAttribute?: string; createUsers: boolean; signInRules?: SignInRule[] } & (
  { saml: SamlSettings; oidc?: undefined } | { oidc: OidcSettings; saml?: undefined }
);

export interface Sso extends SsoFact {
  settings: SsoSettings;
  roleRules: RoleRule[];
  attributes?: KeptAttribute[];
}

/** People type an issuer with or without it, and mean the same. */
export const withoutLastSlash = (issuer: string): string => issuer.replace(/\/$/, '');

/** Changes when another provider takes over, and not when the same one gets new certificates. */
export function providerIdOf({ saml, oidc }: SsoSettings): string {
  return saml ? digestOf('saml', saml.entityId) : digestOf('oidc', oidc.issuer, oidc.clientId);
}

/** A sealed secret opens only for its own tenant and client, so new settings cannot send it elsewhere. */
export function secretPurpose(tenant: string, { issuer, clientId }: Pick<OidcSettings, 'issuer' | 'clientId'>): string {
  return digestOf(fold(tenant), issuer, clientId);
}

import type { Operation } from './http';

export interface SignInRule {
  attribute: string;
  equals?: string | string[];
  notEquals?: string | string[];
}

export interface RoleRule extends Partial<SignInRule> {
  role: string;
}

export type AttributeSource = string | { from: string; list?: boolean };

/** What is sent to set sign-in up, and what comes back to send again. */
export interface SsoSettings {
  saml?: { metadata?: string; metadataUrl?: string; entityId?: string; allowUnsolicited?: boolean };
  oidc?: {
    issuer: string;
    clientId: string;
    clientSecret?: string;
    scopes?: string[];
    userInfo?: boolean;
    endSession?: boolean;
  };
  userAttribute?: string;
  createUsers?: boolean;
  signInRules?: SignInRule[];
  roleRules?: RoleRule[];
  lapseAfterMs?: number;
  attributes?: Record<string, AttributeSource>;
}

export interface Provider {
  protocol: 'saml' | 'oidc';
  id: string;
  signOnUrl?: string;
  certificates?: { subject: string; fingerprint: string; expiresAt: string }[];
  hasClientSecret?: boolean;
}

export interface Sso {
  urls?: Record<'entityId' | 'acsUrl' | 'logoutUrl' | 'redirectUri' | 'backChannelLogoutUrl' | 'loginUrl', string>;
  settings?: SsoSettings;
  provider?: Provider;
  domains?: string[];
  warnings: string[];
}

export interface Attribute {
  name: string;
  values: string[];
  /** Of all its values, where only the first are listed. */
  count: number;
}

export interface SignInFailure {
  reference: string;
  at: string;
  cause: string;
  message: string;
  user?: string;
  nameId?: string;
  attributes?: Attribute[];
}

export interface Diagnostics {
  failures: SignInFailure[];
  lastSignIn?: { at: string; user: string; roles: string[]; warnings: string[]; attributes: Attribute[] };
  overages?: { user: string; at: string }[];
}

export function ssoChange(tenant: string, settings: SsoSettings): Operation {
  return { method: 'PUT', path: `tenants/${tenant}/sso`, body: settings };
}

import { CttmError } from '../base/errors';
import { defined, optional, readFlag, readList, readOptions } from '../base/values';
import { objectionTo } from './addresses';
import { SSO_LIMITS } from './limits';
import type { OperatorSso } from './operator';
import { readRoleRules, type RoleRule } from './role-rules';
import { readMetadata } from './saml/read-metadata';
import { providerMetadata } from './saml/write-metadata';
import { seal } from './secrets';
import { type OidcSettings, type SamlSettings, secretPurpose, type Sso } from './settings';
import { readText } from './text';

export interface SamlOptions {
  /** The provider's metadata: its text, its bytes, or its bytes in base64. */
  metadata: string | Uint8Array | ArrayBuffer;
  /** Which provider, where the metadata holds several. */
  entityId?: string;
  /** Accepts sign-ins that start at the provider. Default: false. */
  allowUnsolicited?: boolean;
}

export interface OidcOptions {
  issuer: string;
  clientId: string;
  /** Left out, the stored one stays for as long as `issuer` and `clientId` do. */
  clientSecret?: string;
  /** Default: openid, profile and email. */
  scopes?: readonly string[];
}

/** How a tenant's users sign in: by `saml` or by `oidc`. */
export interface SsoOptions {
  saml?: SamlOptions;
  oidc?: OidcOptions;
  /** The attribute or claim that names the user. Default: the NameID, or `sub`. */
  userAttribute?: string;
  /** Creates a user at their first sign-in. Default: true. */
  createUsers?: boolean;
  roleRules?: readonly RoleRule[];
}

function readSaml(value: unknown): SamlSettings {
  const given = readOptions(value, ['metadata', 'entityId', 'allowUnsolicited'], 'saml');
  const entityId = optional(given.entityId, (text) => readText(text, 'saml.entityId'));
  const allowUnsolicited = readFlag(given.allowUnsolicited, 'saml.allowUnsolicited') ?? false;
  return { ...readMetadata(given.metadata, entityId), allowUnsolicited };
}

function faultInIssuer({ href, hostname, pathname }: URL): string | undefined {
  if (/[?#]|\/\.well-known\//.test(href)) return 'It must have no query, fragment or .well-known part.';
  const isShared = hostname === 'login.microsoftonline.com' && /^\/+(common|organizations|consumers)\b/i.test(pathname);
  return isShared ? "It vouches for people of any organisation. Use the one with your directory's id." : undefined;
}

function readIssuer(value: unknown, { allowedHosts }: OperatorSso): string {
  // People often paste the address of the discovery document.
  const issuer = readText(value, 'oidc.issuer')
    .trim()
    .replace(/\/\.well-known\/openid-configuration$/, '');
  const objection = objectionTo(issuer, allowedHosts) ?? faultInIssuer(new URL(issuer));
  if (objection) throw new CttmError('invalid', `oidc.issuer cannot be used. ${objection}`);
  return issuer;
}

function readScope(scope: unknown): string {
  if (/^[!#-[\]-~]+$/.test(readText(scope, 'Each of oidc.scopes'))) return scope as string;
  throw new CttmError('invalid', 'Each of oidc.scopes must be one word, such as "groups".');
}

function readOidc(value: unknown, tenant: string, operator: OperatorSso): OidcSettings {
  const given = readOptions(value, ['issuer', 'clientId', 'clientSecret', 'scopes'], 'oidc');
  const client = { issuer: readIssuer(given.issuer, operator), clientId: readText(given.clientId, 'oidc.clientId') };
  const scopes = readList(given.scopes ?? ['profile', 'email'], 'oidc.scopes', SSO_LIMITS.scopes).map(readScope);
  const sealedSecret = optional(given.clientSecret, (secret) => {
    const [key] = operator.secretKey;
    if (key) return seal(readText(secret, 'oidc.clientSecret'), key, secretPurpose(tenant, client));
    throw new CttmError('invalid', 'A client secret is stored encrypted. Ask the operator to set sso.secretKey.');
  });
  return defined({ ...client, sealedSecret, scopes: [...new Set(['openid', ...scopes])] });
}

/** Checks a tenant's options and turns them into what is stored. It does no I/O. */
export function readSso(value: unknown, tenant: string, operator: OperatorSso): Sso {
  const given = readOptions(value, ['saml', 'oidc', 'userAttribute', 'createUsers', 'roleRules'], 'configureSso');
  if ((given.saml === undefined) === (given.oidc === undefined)) {
    throw new CttmError('invalid', 'Give either saml: { metadata } or oidc: { issuer, clientId, clientSecret }.');
  }
  const settings = defined({
    ...(given.oidc === undefined ? { saml: readSaml(given.saml) } : { oidc: readOidc(given.oidc, tenant, operator) }),
    userAttribute: optional(given.userAttribute, (text) => readText(text, 'userAttribute')),
    createUsers: readFlag(given.createUsers, 'createUsers') ?? true,
  });
  return { kind: 'sso', tenant, settings, roleRules: optional(given.roleRules, readRoleRules) ?? [] };
}

/** The options that give these settings again. They hold no secret. */
export function optionsOf({ settings, roleRules }: Sso): SsoOptions & { saml?: { metadata: string } } {
  const { saml, oidc, userAttribute, createUsers } = settings;
  return defined({
    saml: saml && { metadata: providerMetadata(saml), allowUnsolicited: saml.allowUnsolicited },
    oidc: oidc && { issuer: oidc.issuer, clientId: oidc.clientId, scopes: [...oidc.scopes] },
    userAttribute,
    createUsers,
    roleRules: JSON.parse(JSON.stringify(roleRules)) as RoleRule[],
  });
}

import { CttmError } from '../base/errors';
import { defined, optional, readFlag, readList, readOptions, readWholeNumber } from '../base/values';
import { objectionTo } from './addresses';
import { type AttributeOptions, attributeOptionsOf, readKeptAttributes } from './kept-attributes';
import { SSO_LIMITS } from './limits';
import type { OperatorSso } from './operator';
import { readRoleRules, readSignInRules, type RoleRule, type SignInRule } from './role-rules';
import { readMetadata } from './saml/read-metadata';
import { providerMetadata } from './saml/write-metadata';
import { seal } from './secrets';
import { type OidcSettings, type SamlProvider, type SamlSettings, secretPurpose, type Sso } from './settings';
import { isAtEntra } from './stable-ids';
import { readText } from './text';

export interface SamlOptions {
  /** The provider's metadata: its text, its bytes, or its bytes in base64. */
  metadata?: string | Uint8Array | ArrayBuffer;
  /** In place of `metadata`: where to fetch it, now and whenever it may have changed. */
  metadataUrl?: string;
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
  /** Asks UserInfo for claims beyond the ID token's. Default: true. */
  userInfo?: boolean;
  /** Ends the session at the provider too when a person signs out. Default: true. */
  endSession?: boolean;
}

/** How a tenant's users sign in: by `saml` or by `oidc`. */
export interface SsoOptions {
  saml?: SamlOptions;
  oidc?: OidcOptions;
  /** The attribute or claim that names the user. Default: the NameID, or `sub`. */
  userAttribute?: string;
  /** Creates a user at their first sign-in. Default: true. */
  createUsers?: boolean;
  /** A person must match all of these to sign in. */
  signInRules?: readonly SignInRule[];
  roleRules?: readonly RoleRule[];
  /** A membership that a rule made lapses this long after the last sign-in. Default: never. */
  lapseAfterMs?: number;
  /** The attributes that each sign-in stores on the user, for conditions to read. Default: none. */
  attributes?: AttributeOptions;
}

/** The `sso` of a policy file, and the `settings` of the admin API. */
export type ShownSsoOptions = SsoOptions & { saml?: { metadata?: string } };

export interface Fetched {
  url: string;
  provider: SamlProvider;
}

export interface MetadataSource {
  url: string;
  entityId?: string;
}

const SAML_OPTIONS = ['metadata', 'metadataUrl', 'entityId', 'allowUnsolicited'] as const;
const SSO_OPTIONS = [
  'saml',
  'oidc',
  'userAttribute',
  'createUsers',
  'signInRules',
  'roleRules',
  'lapseAfterMs',
  'attributes',
] as const;

const readEntityId = (value: unknown): string | undefined => optional(value, (text) => readText(text, 'saml.entityId'));

/** Where the options of `configureSso` have metadata fetched from, if anywhere. */
export function metadataSourceIn(options: unknown, { allowedHosts }: OperatorSso): MetadataSource | undefined {
  const given = readOptions(readOptions(options, SSO_OPTIONS, 'configureSso').saml, SAML_OPTIONS, 'saml');
  if (given.metadataUrl === undefined) return undefined;
  if (given.metadata !== undefined)
    throw new CttmError('invalid', 'Give saml.metadata or saml.metadataUrl, and not both.');
  const url = readText(given.metadataUrl, 'saml.metadataUrl').trim();
  const objection = objectionTo(url, allowedHosts);
  if (objection) throw new CttmError('invalid', `saml.metadataUrl cannot be used. ${objection}`);
  return { url, entityId: readEntityId(given.entityId) };
}

function readSaml(value: unknown, fetched: Fetched | undefined): SamlSettings {
  const given = readOptions(value, SAML_OPTIONS, 'saml');
  const allowUnsolicited = readFlag(given.allowUnsolicited, 'saml.allowUnsolicited') ?? false;
  if (fetched) return { ...fetched.provider, allowUnsolicited, metadataUrl: fetched.url };
  return { ...readMetadata(given.metadata, readEntityId(given.entityId)), allowUnsolicited };
}

function faultInIssuer(issuer: URL): string | undefined {
  const { href, pathname } = issuer;
  if (/[?#]|\/\.well-known\//.test(href)) return 'It must have no query, fragment or .well-known part.';
  const isShared = isAtEntra(issuer) && /^\/+(common|organizations|consumers)\b/i.test(pathname);
  return isShared ? "It vouches for people of any organisation. Use the one with your directory's id." : undefined;
}

function readIssuer(value: unknown, { allowedHosts }: OperatorSso): string {
  // People often paste the address of the discovery document.
  const issuer = readText(value, 'oidc.issuer')
    .trim()
    .replace(/\/\.well-known\/openid-configuration\/?$/, '');
  const objection = objectionTo(issuer, allowedHosts) ?? faultInIssuer(new URL(issuer));
  if (objection) throw new CttmError('invalid', `oidc.issuer cannot be used. ${objection}`);
  return issuer;
}

function readScope(scope: unknown): string {
  if (/^[!#-[\]-~]+$/.test(readText(scope, 'Each of oidc.scopes'))) return scope as string;
  throw new CttmError('invalid', 'Each of oidc.scopes must be one word, such as "groups".');
}

function readOidc(value: unknown, tenant: string, operator: OperatorSso): OidcSettings {
  const given = readOptions(value, ['issuer', 'clientId', 'clientSecret', 'scopes', 'userInfo', 'endSession'], 'oidc');
  const client = { issuer: readIssuer(given.issuer, operator), clientId: readText(given.clientId, 'oidc.clientId') };
  const scopes = readList(given.scopes ?? ['profile', 'email'], 'oidc.scopes', SSO_LIMITS.scopes).map(readScope);
  const sealedSecret = optional(given.clientSecret, (secret) => {
    const [key] = operator.secretKey;
    if (key) return seal(readText(secret, 'oidc.clientSecret'), key, secretPurpose(tenant, client));
    throw new CttmError('invalid', 'A client secret is stored encrypted. Ask the operator to set sso.secretKey.');
  });
  const ifOff = (name: 'userInfo' | 'endSession'): false | undefined =>
    readFlag(given[name], `oidc.${name}`) === false ? false : undefined;
  const flags = { userInfo: ifOff('userInfo'), endSession: ifOff('endSession') };
  return defined({ ...client, sealedSecret, scopes: [...new Set(['openid', ...scopes])], ...flags });
}

function readLapse(value: unknown): number | undefined {
  const lapseAfterMs = readWholeNumber(value, 'lapseAfterMs', SSO_LIMITS.shortestLapseMs);
  if (lapseAfterMs === undefined || lapseAfterMs <= SSO_LIMITS.longestLapseMs) return lapseAfterMs;
  throw new CttmError('limit', `lapseAfterMs may be at most ${SSO_LIMITS.longestLapseMs}, which is ten years.`);
}

/** Checks a tenant's options and turns them into what is stored. It does no I/O, so a `metadataUrl` comes fetched. */
export function readSso(value: unknown, tenant: string, operator: OperatorSso, fetched?: Fetched): Sso {
  const given = readOptions(value, SSO_OPTIONS, 'configureSso');
  if ((given.saml === undefined) === (given.oidc === undefined)) {
    throw new CttmError('invalid', 'Give either saml: { metadata } or oidc: { issuer, clientId, clientSecret }.');
  }
  const signInRules = optional(given.signInRules, readSignInRules);
  const settings = defined({
    ...(given.oidc === undefined
      ? { saml: readSaml(given.saml, fetched) }
      : { oidc: readOidc(given.oidc, tenant, operator) }),
    userAttribute: optional(given.userAttribute, (text) => readText(text, 'userAttribute')),
    createUsers: readFlag(given.createUsers, 'createUsers') ?? true,
    signInRules: signInRules?.length ? signInRules : undefined,
  });
  const roleRules = optional(given.roleRules, readRoleRules) ?? [];
  const [lapseAfterMs, attributes] = [readLapse(given.lapseAfterMs), optional(given.attributes, readKeptAttributes)];
  return defined({ kind: 'sso' as const, tenant, settings, roleRules, lapseAfterMs, attributes });
}

function samlOptionsOf(saml: SamlSettings): ShownSsoOptions['saml'] {
  const { metadataUrl, entityId, allowUnsolicited } = saml;
  // Without the copy, so that putting old settings back never brings back a withdrawn certificate.
  return metadataUrl
    ? { metadataUrl, entityId, allowUnsolicited }
    : { metadata: providerMetadata(saml), allowUnsolicited };
}

/** The options that give these settings again. They hold no secret. */
export function optionsOf({ settings, roleRules, lapseAfterMs, attributes }: Sso): ShownSsoOptions {
  const { saml, oidc, userAttribute, createUsers, signInRules } = settings;
  const options: ShownSsoOptions = {
    saml: saml && samlOptionsOf(saml),
    oidc: oidc && {
      issuer: oidc.issuer,
      clientId: oidc.clientId,
      scopes: oidc.scopes,
      userInfo: oidc.userInfo,
      endSession: oidc.endSession,
    },
    userAttribute,
    createUsers,
    signInRules,
    roleRules,
    lapseAfterMs,
    attributes: attributes && attributeOptionsOf(attributes),
  };
  return JSON.parse(JSON.stringify(options)) as ShownSsoOptions;
}

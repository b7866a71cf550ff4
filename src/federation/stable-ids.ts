import type { StableIds } from '../policy/rules/bindings';
import { PERSISTENT, type Vouched } from './identity';
import { type SsoSettings, withoutLastSlash } from './settings';
import { digestOf } from './text';

/** SAML attributes that are defined never to pass to another person. A NameID is sometimes only said to be so. */
const ID_ATTRIBUTES = [
  'http://schemas.microsoft.com/identity/claims/objectidentifier',
  'urn:oasis:names:tc:SAML:attribute:subject-id',
  'urn:oasis:names:tc:SAML:attribute:pairwise-id',
  'urn:oid:1.3.6.1.4.1.5923.1.1.1.13', // eduPersonUniqueId
  'urn:oid:1.3.6.1.4.1.5923.1.1.1.10', // eduPersonTargetedID
];

/** Where Entra ID's issuers are, in each of its clouds. Elsewhere `oid` is a claim like any other, which a user may set. */
const ENTRA_ORIGINS = [
  'https://login.microsoftonline.com',
  'https://login.microsoftonline.us',
  'https://login.partner.microsoftonline.cn',
  'https://login.chinacloudapi.cn',
  'https://sts.windows.net',
  'https://sts.chinacloudapi.cn',
];
const OBJECT_ID = 'oid';

export const isAtEntra = ({ origin }: URL): boolean => ENTRA_ORIGINS.includes(origin);

/** Entra ID's `sub` differs for each client. Its SCIM client knows a person only by the `oid`. */
export function hasObjectIds({ oidc }: SsoSettings): boolean {
  return oidc !== undefined && isAtEntra(new URL(oidc.issuer));
}

/** Another client is another provider, since `sub` may differ for each client, as Entra ID's does. */
export function bindingProviderOf({ saml, oidc }: SsoSettings): string {
  const parts = saml ? ['saml', saml.entityId] : ['oidc', withoutLastSlash(oidc.issuer), oidc.clientId];
  return digestOf(...parts).slice(0, 32);
}

function sentIds(settings: SsoSettings, vouched: Vouched): [source: string, value: string][] {
  const attributes = new Map(vouched.attributes);
  const onlyValueOf = (name: string): [string, string][] => {
    const [value, ...others] = new Set(attributes.get(name)?.map((each) => each.trim()));
    return value && others.length === 0 ? [[name, value]] : [];
  };
  const sent = settings.saml ? ID_ATTRIBUTES.flatMap(onlyValueOf) : [];
  if (vouched.nameId?.format === PERSISTENT) sent.push([PERSISTENT, vouched.nameId.value]);
  if (hasObjectIds(settings)) sent.push(...onlyValueOf(OBJECT_ID));
  return sent;
}

/** The ids by which a provider knows a person for good. They are digests, so their size is fixed. */
export function stableIdsOf(settings: SsoSettings, vouched: Vouched): StableIds {
  const provider = bindingProviderOf(settings);
  const sent = sentIds(settings, vouched);
  const objectId = sent.find(([source]) => source === OBJECT_ID);
  return {
    provider,
    ids: sent.map((each) => digestOf(provider, ...each)),
    // As if at a provider of its own, since a user has one binding to each.
    forScim: objectId && { provider: digestOf(provider, OBJECT_ID).slice(0, 32), id: digestOf(provider, ...objectId) },
  };
}

/** What a person's stable ids could be, if SCIM's `externalId` is one of them. */
export function stableIdsLike(settings: SsoSettings, externalId: string): StableIds {
  const provider = bindingProviderOf(settings);
  return {
    provider,
    ids: [...ID_ATTRIBUTES, PERSISTENT, OBJECT_ID].map((source) => digestOf(provider, source, externalId)),
  };
}

/** What SCIM may have sent as a person's `externalId`. */
export function externalIdsOf(settings: SsoSettings, vouched: Vouched): string[] {
  return sentIds(settings, vouched).map(([, value]) => value);
}

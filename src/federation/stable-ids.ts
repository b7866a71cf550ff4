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

/** Another client is another provider, since `sub` may differ for each client, as Entra ID's does. */
export function bindingProviderOf({ saml, oidc }: SsoSettings): string {
  const parts = saml ? ['saml', saml.entityId] : ['oidc', withoutLastSlash(oidc.issuer), oidc.clientId];
  return digestOf(...parts).slice(0, 32);
}

function sentIds(settings: SsoSettings, vouched: Vouched): [source: string, value: string][] {
  const attributes = new Map(vouched.attributes);
  const sent = (settings.saml ? ID_ATTRIBUTES : []).flatMap((name): [string, string][] => {
    const [value, ...others] = new Set(attributes.get(name)?.map((each) => each.trim()));
    return value && others.length === 0 ? [[name, value]] : [];
  });
  if (vouched.nameId?.format === PERSISTENT) sent.push([PERSISTENT, vouched.nameId.value]);
  return sent;
}

/** The ids by which a provider knows a person for good. They are digests, so their size is fixed. */
export function stableIdsOf(settings: SsoSettings, vouched: Vouched): StableIds {
  const provider = bindingProviderOf(settings);
  return { provider, ids: sentIds(settings, vouched).map((source) => digestOf(provider, ...source)) };
}

/** What a person's stable ids could be, if SCIM's `externalId` is one of them. */
export function stableIdsLike(settings: SsoSettings, externalId: string): StableIds {
  const provider = bindingProviderOf(settings);
  return { provider, ids: [...ID_ATTRIBUTES, PERSISTENT].map((source) => digestOf(provider, source, externalId)) };
}

/** What SCIM may have sent as a person's `externalId`. Entra ID's `sub` differs for each client, and its `oid` does not. */
export function externalIdsOf(settings: SsoSettings, vouched: Vouched): string[] {
  const isEntra = settings.oidc && new URL(settings.oidc.issuer).hostname === 'login.microsoftonline.com';
  const objectIds = isEntra ? new Map(vouched.attributes).get('oid') : undefined;
  return [...sentIds(settings, vouched).map(([, value]) => value), ...(objectIds?.slice(0, 1) ?? [])];
}

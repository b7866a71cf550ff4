import { randomUUID, sign as signBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { signXml } from '@node-saml/node-saml/lib/xml';
import { generate } from 'selfsigned';
import { encrypt } from 'xml-encryption';

export interface Keys {
  privateKey: string;
  certificate: string;
}

const made = new Map<string, Promise<Keys>>();

/** The same pair for the same name, within one test file. */
export function keysOf(name: string, dates: { notBeforeDate?: Date; notAfterDate?: Date } = {}) {
  if (!made.has(name)) {
    const pair = generate([{ name: 'commonName', value: name }], { algorithm: 'sha256', keySize: 2048, ...dates });
    made.set(
      name,
      pair.then(({ private: privateKey, cert }) => ({ privateKey, certificate: cert })),
    );
  }
  return made.get(name)!;
}

export const base64Of = ({ certificate }: Keys) => certificate.replace(/-----[A-Z ]+-----|\s/g, '');
export const encode = (xml: string) => Buffer.from(xml).toString('base64');
export const inMinutes = (minutes: number) => new Date(Date.now() + minutes * 60_000).toISOString();
const escape = (text: string) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const optional = (name: string, value?: string | null) => (value ? ` ${name}="${escape(value)}"` : '');

export const FORMATS = {
  persistent: 'urn:oasis:names:tc:SAML:2.0:nameid-format:persistent',
  transient: 'urn:oasis:names:tc:SAML:2.0:nameid-format:transient',
  email: 'urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress',
  unspecified: 'urn:oasis:names:tc:SAML:1.1:nameid-format:unspecified',
};
export const ENTITY_ID = 'https://idp.example/saml';
export const PROTOCOL = 'urn:oasis:names:tc:SAML:2.0:protocol';
const NAMESPACES = `xmlns:samlp="${PROTOCOL}" xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion"`;

export const keyXml = (keys: Keys, use: string | null = 'signing') =>
  `<KeyDescriptor${optional('use', use)}><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data><X509Certificate>${base64Of(keys)}</X509Certificate></X509Data></KeyInfo></KeyDescriptor>`;

export const serviceXml = (name: string, binding: string, url: string) =>
  `<${name} Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-${binding}" Location="${escape(url)}"/>`;

export const entityXml = (inside: string, entityId = ENTITY_ID, flags = '') =>
  `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="${entityId}"><IDPSSODescriptor${flags} protocolSupportEnumeration="${PROTOCOL}">${inside}</IDPSSODescriptor></EntityDescriptor>`;

export function metadataOf(keys: Keys[], { entityId = ENTITY_ID, binding = 'Redirect', hasLogout = false } = {}) {
  const logout = hasLogout ? serviceXml('SingleLogoutService', binding, 'https://idp.example/slo') : '';
  const signOn = serviceXml('SingleSignOnService', binding, 'https://idp.example/sso');
  return entityXml(keys.map((each) => keyXml(each)).join('') + logout + signOn, entityId);
}

export function signElement(xml: string, name: string, keys: Keys) {
  const path = `//*[local-name(.)='${name}']`;
  return signXml(
    xml,
    path,
    { reference: `${path}/*[local-name(.)='Issuer']`, action: 'after' },
    {
      privateKey: keys.privateKey,
      publicCert: keys.certificate,
      signatureAlgorithm: 'sha256',
      digestAlgorithm: 'sha256',
    },
  );
}

/** Replaces an element of the assertion's namespace with its encrypted form, made as Keycloak makes it. */
export async function encryptElement(xml: string, name: 'Assertion' | 'NameID', { certificate }: Keys, more = {}) {
  const element = new RegExp(`<saml:${name} .*</saml:${name}>`, 's');
  const plain = element.exec(xml)![0].replace(' ', ' xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion" ');
  const data = await promisify(encrypt)(plain, {
    rsa_pub: certificate,
    pem: certificate,
    encryptionAlgorithm: 'http://www.w3.org/2009/xmlenc11#aes256-gcm',
    keyEncryptionAlgorithm: 'http://www.w3.org/2009/xmlenc11#rsa-oaep' as never,
    ...{ keyEncryptionDigest: 'sha256', keyEncryptionMgf: 'sha256', ...more },
  });
  const wrapper = name === 'NameID' ? 'saml:EncryptedID' : 'saml:EncryptedAssertion';
  return xml.replace(element, () => `<${wrapper}>${data}</${wrapper}>`);
}

/** What a response says. `null` leaves a thing out. */
export interface Saying {
  keys?: Keys;
  sign?: 'assertion' | 'response' | 'both' | 'none';
  nameId?: string;
  format?: string;
  attributes?: Record<string, string | string[]>;
  /** More Attribute elements, as XML. */
  more?: string;
  requestId?: string | null;
  envelopeRequestId?: string | null;
  issuer?: string;
  envelopeIssuer?: string;
  audience?: string;
  destination?: string | null;
  recipient?: string | null;
  method?: string;
  status?: string;
  issuedAt?: string;
  notBefore?: string;
  notOnOrAfter?: string;
  sessionIndex?: string;
  sessionEndsAt?: string;
}

/** `root` is the tenant's URL under the SSO router. */
export function responseXml(root: string, saying: Saying & { keys: Keys }) {
  const { keys, sign = 'assertion', nameId = 'bob', format = FORMATS.persistent, attributes = {}, more = '' } = saying;
  const { requestId, envelopeRequestId = requestId, issuer = ENTITY_ID, envelopeIssuer = issuer } = saying;
  const {
    audience = `${root}/saml/metadata`,
    destination = `${root}/saml/acs`,
    recipient = `${root}/saml/acs`,
  } = saying;
  const { issuedAt = inMinutes(0), notBefore = inMinutes(0), notOnOrAfter = inMinutes(5) } = saying;
  const { method = 'bearer', status = 'Success', sessionIndex = 'first', sessionEndsAt } = saying;
  const values = (list: string | string[]) =>
    [list].flat().map((value) => `<saml:AttributeValue>${escape(value)}</saml:AttributeValue>`);
  const statement = Object.entries(attributes).map(
    ([name, list]) => `<saml:Attribute Name="${escape(name)}">${values(list).join('')}</saml:Attribute>`,
  );
  let xml = `<samlp:Response ${NAMESPACES} ID="_${randomUUID()}" Version="2.0" IssueInstant="${issuedAt}"${optional('Destination', destination)}${optional('InResponseTo', envelopeRequestId)}>
<saml:Issuer>${envelopeIssuer}</saml:Issuer>
<samlp:Status><samlp:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:${status}"/></samlp:Status>
<saml:Assertion ID="_${randomUUID()}" Version="2.0" IssueInstant="${issuedAt}"><saml:Issuer>${issuer}</saml:Issuer>
<saml:Subject><saml:NameID Format="${format}">${escape(nameId)}</saml:NameID>
<saml:SubjectConfirmation Method="urn:oasis:names:tc:SAML:2.0:cm:${method}"><saml:SubjectConfirmationData NotOnOrAfter="${notOnOrAfter}"${optional('Recipient', recipient)}${optional('InResponseTo', requestId)}/></saml:SubjectConfirmation></saml:Subject>
<saml:Conditions NotBefore="${notBefore}" NotOnOrAfter="${notOnOrAfter}"><saml:AudienceRestriction><saml:Audience>${audience}</saml:Audience></saml:AudienceRestriction></saml:Conditions>
<saml:AuthnStatement AuthnInstant="${issuedAt}" SessionIndex="${sessionIndex}"${optional('SessionNotOnOrAfter', sessionEndsAt)}/>
<saml:AttributeStatement>${statement.join('')}${more}</saml:AttributeStatement></saml:Assertion></samlp:Response>`;
  if (sign === 'assertion' || sign === 'both') xml = signElement(xml, 'Assertion', keys);
  return sign === 'response' || sign === 'both' ? signElement(xml, 'Response', keys) : xml;
}

export function logoutRequestXml(
  destination: string,
  { nameId = 'bob', indexes = [] as string[], issuer = ENTITY_ID, issuedAt = inMinutes(0) } = {},
) {
  const sessions = indexes.map((index) => `<samlp:SessionIndex>${index}</samlp:SessionIndex>`).join('');
  return `<samlp:LogoutRequest ${NAMESPACES} ID="_${randomUUID()}" Version="2.0" IssueInstant="${issuedAt}" Destination="${destination}"><saml:Issuer>${issuer}</saml:Issuer><saml:NameID Format="${FORMATS.persistent}">${nameId}</saml:NameID>${sessions}</samlp:LogoutRequest>`;
}

export const logoutResponseXml = (requestId: string, status = 'Success') =>
  `<samlp:LogoutResponse ${NAMESPACES} ID="_${randomUUID()}" Version="2.0" IssueInstant="${inMinutes(0)}" InResponseTo="${requestId}"><saml:Issuer>${ENTITY_ID}</saml:Issuer><samlp:Status><samlp:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:${status}"/></samlp:Status></samlp:LogoutResponse>`;

/** A message in the redirect binding, signed if there are keys. */
export function queryOf(field: string, xml: string, keys?: Keys, RelayState?: string) {
  const query = new URLSearchParams({
    [field]: deflateRawSync(xml).toString('base64'),
    ...(RelayState && { RelayState }),
  });
  if (keys) {
    query.set('SigAlg', 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256');
    query.set('Signature', signBytes('sha256', Buffer.from(query.toString()), keys.privateKey).toString('base64'));
  }
  return query.toString();
}

export const messageIn = (url: string, field = 'SAMLRequest') =>
  inflateRawSync(Buffer.from(new URL(url).searchParams.get(field)!, 'base64')).toString();

export const idIn = (xml: string) => / ID="([^"]+)"/.exec(xml)![1]!;

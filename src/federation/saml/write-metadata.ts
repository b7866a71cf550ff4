import type { KeyPair } from '../operator';
import type { Endpoint, SamlProvider } from '../settings';
import { escapeMarkup } from '../text';
import type { ServiceUrls } from '../urls';
import { BINDINGS, NS } from './xml';

const CIPHERS = [
  'http://www.w3.org/2009/xmlenc11#aes256-gcm',
  'http://www.w3.org/2009/xmlenc11#aes128-gcm',
  'http://www.w3.org/2001/04/xmlenc#aes256-cbc',
  'http://www.w3.org/2001/04/xmlenc#aes128-cbc',
];

/** The lines of an element. */
function element(name: string, attributes: Record<string, string | undefined>, ...children: string[][]): string[] {
  const written = Object.entries(attributes).map(([key, value]) => (value ? ` ${key}="${escapeMarkup(value)}"` : ''));
  const start = `<${name}${written.join('')}`;
  const lines = children.flat().map((line) => `  ${line}`);
  return lines.length === 0 ? [`${start}/>`] : [`${start}>`, ...lines, `</${name}>`];
}

function key(use: string, certificate: string, ...more: string[][]): string[] {
  const data = element('X509Data', {}, [`<X509Certificate>${certificate}</X509Certificate>`]);
  return element('KeyDescriptor', { use }, element('KeyInfo', { xmlns: NS.signature }, data), ...more);
}

function service(name: string, { binding, url, responseUrl }: Endpoint, more = {}): string[] {
  return element(name, { Binding: BINDINGS[binding], Location: url, ResponseLocation: responseUrl, ...more });
}

function entity(entityID: string, role: string[]): string {
  return `${element('EntityDescriptor', { xmlns: NS.metadata, entityID }, role).join('\n')}\n`;
}

/** The least metadata that reads as this provider again. */
export function providerMetadata({
  entityId,
  certificates,
  signOn,
  logout,
  wantsSignedRequests,
}: SamlProvider): string {
  const role = element(
    'IDPSSODescriptor',
    { protocolSupportEnumeration: NS.protocol, WantAuthnRequestsSigned: String(wantsSignedRequests) },
    ...certificates.map((certificate) => key('signing', certificate)),
    logout ? service('SingleLogoutService', logout) : [],
    service('SingleSignOnService', signOn),
  );
  return entity(entityId, role);
}

/** Our own metadata. The library's would offer logout by the POST binding alone, which Entra ID does not use. */
export function serviceMetadata({ entityId, acsUrl, logoutUrl }: ServiceUrls, keyPairs: readonly KeyPair[]): string {
  const [keyPair] = keyPairs;
  const ciphers = CIPHERS.map((Algorithm) => element('EncryptionMethod', { Algorithm }));
  const role = element(
    'SPSSODescriptor',
    { protocolSupportEnumeration: NS.protocol, AuthnRequestsSigned: String(keyPair !== undefined) },
    // A provider that knows the next certificate already goes on working when that one comes to sign.
    ...keyPairs.map(({ certificate }) => key('signing', certificate)),
    keyPair ? key('encryption', keyPair.certificate, ...ciphers) : [],
    service('SingleLogoutService', { binding: 'redirect', url: logoutUrl }),
    service('SingleLogoutService', { binding: 'post', url: logoutUrl }),
    service('AssertionConsumerService', { binding: 'post', url: acsUrl }, { index: '1', isDefault: 'true' }),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${entity(entityId, role)}`;
}

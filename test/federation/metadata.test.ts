import { readMetadata } from '../../src/federation/saml/read-metadata';
import { providerMetadata, serviceMetadata } from '../../src/federation/saml/write-metadata';
import { serviceUrls } from '../../src/federation/urls';
import { base64Of, entityXml, type Keys, keysOf, keyXml, PROTOCOL, serviceXml } from '../sso/provider';
import { refusal } from '../support/example';

const url = 'https://idp.example/sso?a=1&b=é';
const signOn = serviceXml('SingleSignOnService', 'Redirect', url);
const group = (inside: string) =>
  `<EntitiesDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata">${inside}</EntitiesDescriptor>`;
const ours = serviceMetadata(serviceUrls('https://paas.example/sso', 'UTSA'), []).replace(/^.*\n/, '');
const declared = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>\r\n${plain}`;

let one: Keys, two: Keys, plain: string;
beforeAll(async () => {
  [one, two] = [await keysOf('one'), await keysOf('two')];
  plain = entityXml(keyXml(one) + signOn, 'utsa');
});

test.each<[string, () => unknown]>([
  ['an entity id that is no URI, and no logout endpoint', () => plain],
  ['a byte-order mark in text', () => `\ufeff${declared('utf-8')}`],
  ['a byte-order mark in bytes', () => Buffer.from(`\ufeff${plain}`)],
  ['UTF-16', () => Buffer.from(`\ufeff${declared('utf-16')}`, 'utf16le')],
  ['big-endian UTF-16', () => Buffer.from(`\ufeff${plain}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', () => Buffer.from(plain, 'utf16le')],
  ['UTF-16 in base64', () => Buffer.from(`\ufeff${plain}`, 'utf16le').toString('base64')],
  ['declared Latin-1', () => Buffer.from(declared('ISO-8859-1'), 'latin1')],
  ['an ArrayBuffer', () => new TextEncoder().encode(plain).buffer],
  ['blank lines and a comment around it', () => `\n <?xml version="1.0"?><!-- a -->${plain}\n\n`],
  ['prefixes', () => plain.replace(/(<\/?)(?=Entity|IDP|KeyD|Single)/g, '$1md:').replace('xmlns=', 'xmlns:md=')],
  ['a certificate in lines', () => plain.replace(base64Of(one), base64Of(one).replace(/.{64}/g, '$&&#13;\n  '))],
  ['a certificate in PEM', () => plain.replace(base64Of(one), one.certificate)],
  ['an encryption certificate first', () => entityXml(keyXml(two, 'encryption') + keyXml(one) + signOn, 'utsa')],
  ['a key with no use', () => entityXml(keyXml(one, null) + signOn, 'utsa')],
  [
    'other roles, with their own keys',
    () =>
      plain.replace(
        '<IDP',
        `<RoleDescriptor>${keyXml(two)}</RoleDescriptor><SPSSODescriptor>${keyXml(two)}</SPSSODescriptor>$&`,
      ),
  ],
  ['groups around it, beside a service provider', () => group(ours + group(plain))],
  [
    'a first binding that is not SAML 2',
    () =>
      plain.replace(
        '<Single',
        '<SingleSignOnService Binding="urn:mace:shibboleth:1.0:profiles:AuthnRequest" Location="https://idp.example/old"/>$&',
      ),
  ],
  [
    'the POST binding first',
    () => plain.replace('<Single', `${serviceXml('SingleSignOnService', 'POST', 'https://idp.example/post')}$&`),
  ],
])('metadata is read with %s', (_, metadata) => {
  expect(readMetadata(metadata())).toEqual({
    entityId: 'utsa',
    certificates: [base64Of(one)],
    signOn: { binding: 'redirect', url },
    wantsSignedRequests: false,
  });
});

test('several certificates, the POST binding and logout are read, and written back alike', () => {
  const logout = serviceXml('SingleLogoutService', 'POST', url).replace(
    '/>',
    ' ResponseLocation="https://idp.example/done"/>',
  );
  const inside = keyXml(one) + keyXml(two) + keyXml(one) + logout + serviceXml('SingleSignOnService', 'POST', url);
  const provider = readMetadata(entityXml(inside, 'a &quot;b&quot;', ' WantAuthnRequestsSigned="1"'));
  expect(provider).toEqual({
    entityId: 'a "b"',
    certificates: [base64Of(one), base64Of(two)],
    signOn: { binding: 'post', url },
    logout: { binding: 'post', url, responseUrl: 'https://idp.example/done' },
    wantsSignedRequests: true,
  });
  expect(readMetadata(providerMetadata(provider))).toEqual(provider);
});

test('one of several providers is chosen by its entity id', () => {
  const both = group(plain + entityXml(keyXml(two) + signOn, 'avis'));
  expect(readMetadata(both, 'avis').certificates).toEqual([base64Of(two)]);
  expect(() => readMetadata(both)).toThrow(/several identity providers. Choose one with saml.entityId: "utsa", "avis"/);
  expect(() => readMetadata(both, 'other')).toThrow(/no identity provider "other"/);
});

test.each<[string, string, () => unknown]>([
  ['invalid', 'DOCTYPE', () => `<!DOCTYPE a [<!ENTITY b "c">]>${plain}`],
  ['invalid', 'metadata of a service provider', () => ours],
  ['invalid', 'speaks SAML 2', () => plain.replace(PROTOCOL, 'urn:oasis:names:tc:SAML:1.1:protocol')],
  ['invalid', 'no EntityDescriptor', () => '<html/>'],
  ['invalid', 'not its name or its URL', () => 'https://idp.example/metadata'],
  ['invalid', 'is empty', () => ''],
  ['invalid', 'text or the bytes', () => undefined],
  ['invalid', 'wrong encoding', () => Buffer.from(plain, 'utf16le').toString()],
  ['invalid', 'broken characters', () => Buffer.from(plain, 'latin1')],
  ['invalid', 'not well-formed', () => plain.slice(0, -30)],
  ['invalid', 'no signing certificate', () => entityXml(keyXml(one, 'encryption') + signOn)],
  ['invalid', 'cannot be read', () => plain.replace(base64Of(one), 'AAAA')],
  ['invalid', 'no SingleSignOnService', () => plain.replace('HTTP-Redirect', 'SOAP')],
  ['invalid', 'not an http or https URL', () => plain.replace('https://idp.example/sso', 'javascript:alert(1)')],
  ['invalid', 'entityID must be', () => plain.replace('entityID="utsa"', '')],
  ['limit', '1048576 bytes', () => plain + ' '.repeat(1024 * 1024)],
  ['limit', '10000 elements', () => group('<a/>'.repeat(10_000))],
  ['limit', '20 signing certificates', () => entityXml(keyXml(one).repeat(21) + signOn)],
])('metadata is refused as %s: %s', (code, message, metadata) => {
  expect(() => readMetadata(metadata())).toThrow(expect.objectContaining(refusal(code, message)));
});

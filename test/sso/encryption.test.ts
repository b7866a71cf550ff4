// The shapes in which providers encrypt. Each is tried with the assertion signed, and with only the response signed.
import { promisify } from 'node:util';
import { encrypt } from 'xml-encryption';
import { failure, openSite } from './app';
import { encryptElement, type Keys, keysOf, logoutRequestXml, metadataOf, queryOf, signElement } from './provider';
import { Visitor } from './visitor';

const ASSERTION = /<saml:Assertion .*<\/saml:Assertion>/s;
const KEY = /<e:EncryptedKey .*?<\/e:EncryptedKey>/s;
const KEY_INFO = /<KeyInfo xmlns.*<\/KeyInfo>/s;
const SAML = 'urn:oasis:names:tc:SAML:2.0:assertion';
const SCHEMA = 'xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const CBC = {
  encryptionAlgorithm: 'http://www.w3.org/2001/04/xmlenc#aes256-cbc',
  disallowEncryptionWithInsecureAlgorithm: false,
  warnInsecureAlgorithm: false,
};

/** Encrypts the assertion's text as it stands, with no declaration added. */
async function encryptInPlace(xml: string, { certificate }: Keys, element = ASSERTION) {
  const data = await promisify(encrypt)(element.exec(xml)![0], {
    rsa_pub: certificate,
    pem: certificate,
    encryptionAlgorithm: 'http://www.w3.org/2009/xmlenc11#aes256-gcm',
    keyEncryptionAlgorithm: 'http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p',
  });
  return xml.replace(element, () => `<saml:EncryptedAssertion>${data}</saml:EncryptedAssertion>`);
}

const keyIn = (xml: string) => KEY.exec(xml)![0];
const keyFor = async (keys: Keys) => keyIn(await encryptElement('<saml:NameID >x</saml:NameID>', 'NameID', keys));
const keysBefore = (xml: string, others: string) => xml.replace(KEY, (ours) => others + ours);
const keysBeside = (xml: string, others = '', keyInfo = '') =>
  xml.replace(KEY_INFO, keyInfo).replace('</xenc:EncryptedData>', (end) => end + others + keyIn(xml));

async function open() {
  const keyPair = await keysOf('sp');
  const site = await openSite({ authority: { sso: { keyPair: [await keysOf('next'), keyPair] } } });
  const bob = new Visitor();
  const unsigned = site.response({ requestId: await site.start(bob), sign: 'none', attributes: { uid: 'bob' } });
  return { ...site, keyPair, bob, unsigned, foreignKey: await keyFor(site.keys) };
}

describe.each(['Assertion', 'Response'])('with the %s signed', (signed) => {
  type Site = Awaited<ReturnType<typeof open>>;
  type Shape = (xml: string, site: Site) => Promise<string>;

  async function send(site: Site, shape: Shape, { keys = site.keys, xml = site.unsigned } = {}) {
    const sign = (text: string, name: string) => (name === signed ? signElement(text, name, keys) : text);
    return site.deliver(site.bob, sign(await shape(sign(xml, 'Assertion'), site), 'Response'));
  }

  const encrypted = (xml: string, { keyPair }: Site, more = {}) => encryptElement(xml, 'Assertion', keyPair, more);
  const KEY_NAME = '<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><KeyName>k</KeyName></KeyInfo>';
  const RETRIEVAL = '<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><RetrievalMethod URI="#k"/></KeyInfo>';

  test.each<[string, Shape]>([
    ['a prefix that only the response declares', (xml, { keyPair }) => encryptInPlace(xml, keyPair)],
    ['a key beside the data', async (xml, site) => keysBeside(await encrypted(xml, site))],
    ['a key beside data that has a KeyName', async (xml, site) => keysBeside(await encrypted(xml, site), '', KEY_NAME)],
    [
      'a key that a RetrievalMethod names',
      async (xml, site) =>
        keysBeside(await encrypted(xml, site), '', RETRIEVAL).replace('<e:EncryptedKey ', '$&Id="k" '),
    ],
    ['our key second', async (xml, site) => keysBefore(await encrypted(xml, site), site.foreignKey)],
    ['our key second, with CBC', async (xml, site) => keysBefore(await encrypted(xml, site, CBC), site.foreignKey)],
    ['our key the last of 8', async (xml, site) => keysBeside(await encrypted(xml, site), site.foreignKey.repeat(7))],
    [
      'our key second, and masked by its own digest against the standard',
      async (xml, site) =>
        keysBeside(await encrypted(xml, site), site.foreignKey).replace(
          /(.*)2009\/xmlenc11#rsa-oaep">.*?2001\/04\/xmlenc#sha256/s,
          '$12001/04/xmlenc#rsa-oaep-mgf1p"><DigestMethod Algorithm="http://www.w3.org/2000/09/xmldsig#sha256',
        ),
    ],
  ])("%s signs in, and not with a stranger's signature", async (_, shape) => {
    const site = await open();
    const refused = await send(site, shape, { keys: await keysOf('other') });
    expect([refused.status, await site.who(site.bob)]).toEqual([403, 'nobody']);
    expect((await send(site, shape)).text).toBe('bob@UTSA');
  });

  test("the response may declare the prefixes of a value's type too", async () => {
    const site = await open();
    const xml = site.unsigned
      .replace('<samlp:Response ', `$&${SCHEMA} `)
      .replace('<saml:AttributeValue', '$& xsi:type="xs:string"');
    expect((await send(site, (text) => encryptInPlace(text, site.keyPair), { xml })).text).toBe('bob@UTSA');
  });

  test('more than 8 keys are refused', async () => {
    const site = await open();
    const page = await send(site, async (xml) => keysBefore(await encrypted(xml, site), site.foreignKey.repeat(8)));
    expect(await site.failureOn(page)).toMatchObject(failure('encryption', 'more than 8'));
  });

  // Or else a sign-in would tell whether the first key gave valid padding.
  test('only the first key that is for us decrypts', async () => {
    const site = await open();
    const decoy = await keyFor(site.keyPair);
    const page = await send(site, async (xml) => keysBefore(await encrypted(xml, site), decoy));
    expect(await site.failureOn(page)).toMatchObject(failure('encryption', 'cannot be decrypted'));
  });
});

test('an assertion that leans on the response is refused if it is unsigned or altered', async () => {
  const site = await open();
  const altered = signElement(site.unsigned, 'Assertion', site.keys).replace('>bob<', '>carol<');
  for (const xml of [site.unsigned, altered]) {
    const page = await site.deliver(site.bob, await encryptInPlace(xml, site.keyPair));
    expect([page.status, await site.who(site.bob)]).toEqual([403, 'nobody']);
  }
});

test('a key that is padded out is not tried', async () => {
  const site = await open();
  const xml = await encryptElement(signElement(site.unsigned, 'Assertion', site.keys), 'Assertion', site.keyPair);
  const page = await site.deliver(site.bob, xml.replace('</e:EncryptedKey>', `${'<a/>'.repeat(100)}$&`));
  expect(await site.failureOn(page)).toMatchObject(failure('encryption', 'cannot be decrypted'));
});

test('a default namespace is taken from the response', async () => {
  const site = await open();
  const xml = site.unsigned
    .replace(ASSERTION, (text) => text.replaceAll('saml:', ''))
    .replace('<samlp:Response ', `$&xmlns="${SAML}" `);
  const signed = signElement(xml, 'Assertion', site.keys);
  const encrypted = await encryptInPlace(signed, site.keyPair, /<Assertion .*<\/Assertion>/s);
  expect((await site.deliver(site.bob, encrypted)).text).toBe('bob@UTSA');
});

test("a declaration that the response's signature does not cover gives the assertion no meaning", async () => {
  const site = await open();
  const xml = site.unsigned.replaceAll('saml:AttributeStatement', 'other:AttributeStatement');
  const signed = signElement(await encryptInPlace(xml, site.keyPair), 'Response', site.keys);
  await site.utsa.configureSso({ saml: { metadata: site.metadata }, userAttribute: 'uid' });
  const page = await site.deliver(site.bob, signed.replace('<samlp:Response ', `$&xmlns:other="${SAML}" `));
  expect(await site.failureOn(page)).toMatchObject(failure('missing_attribute', 'uid'));
});

test("a logout's EncryptedID may have its keys beside it, with ours second", async () => {
  const site = await open();
  await site.utsa.configureSso({ saml: { metadata: metadataOf([site.keys], { hasLogout: true }) } });
  const { visitor, page } = await site.signIn();
  expect(page.text).toBe('bob@UTSA');
  const slo = `${site.baseUrl}/UTSA/saml/slo`;
  const xml = keysBeside(await encryptElement(logoutRequestXml(slo), 'NameID', site.keyPair), site.foreignKey);
  await new Visitor().send(`${slo}?${queryOf('SAMLRequest', xml, site.keys)}`);
  expect(await site.who(visitor)).toBe('nobody');
});

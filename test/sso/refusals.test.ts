import { promisify } from 'node:util';
import { encrypt } from 'xml-encryption';
import { failure, openSite } from './app';
import {
  encode,
  inMinutes,
  type Keys,
  keysOf,
  logoutRequestXml,
  metadataOf,
  queryOf,
  type Saying,
  signElement,
} from './provider';
import { type Answer, Visitor } from './visitor';

type Site = Awaited<ReturnType<typeof openSite>>;
const ASSERTION = /<saml:Assertion.*<\/saml:Assertion>/s;

async function expectRefused(site: Site, visitor: Visitor, page: Answer, cause: string, message: string | RegExp) {
  expect(await site.failureOn(page)).toMatchObject(failure(cause, message));
  expect(page.status).toBe(cause === 'malformed' ? 400 : 403);
  expect((await visitor.send(`${site.origin}/library`)).status).toBe(401);
  expect(site.served).toEqual([]);
}

const elsewhere = 'https://other.example/acs';

test.each<[string, () => Saying, string, string]>([
  ['is unsigned', () => ({ sign: 'none' }), 'unsigned', 'no signature'],
  ['has expired', () => ({ notBefore: inMinutes(-9), notOnOrAfter: inMinutes(-3) }), 'clock', 'has expired'],
  ['is not yet valid', () => ({ notBefore: inMinutes(3) }), 'clock', 'not yet valid'],
  ['is old, however long it is valid', () => ({ issuedAt: inMinutes(-61) }), 'clock', 'was issued at'],
  ['is from the future', () => ({ issuedAt: inMinutes(3) }), 'clock', 'was issued at'],
  ['is of a session that has ended', () => ({ sessionEndsAt: inMinutes(-1) }), 'clock', 'session has ended'],
  ['has another audience', () => ({ audience: elsewhere }), 'wrong_audience', `"${elsewhere}". At the provider, enter`],
  ['has another Destination', () => ({ destination: elsewhere }), 'wrong_destination', 'Destination is "https://other'],
  ['is signed with no Destination', () => ({ sign: 'response', destination: null }), 'wrong_destination', 'is nothing'],
  ['has another Recipient', () => ({ recipient: elsewhere }), 'wrong_destination', 'Recipient is "https://other'],
  ['has no Recipient', () => ({ recipient: null }), 'wrong_destination', 'Recipient is nothing'],
  ['has another issuer outside', () => ({ envelopeIssuer: 'other' }), 'wrong_issuer', 'The issuer is "other"'],
  [
    'has another issuer inside',
    () => ({ issuer: 'other', envelopeIssuer: 'https://idp.example/saml' }),
    'wrong_issuer',
    'The issuer is "other"',
  ],
  ['is not for a bearer', () => ({ method: 'holder-of-key' }), 'malformed', 'no bearer'],
  ['tells of a failure', () => ({ status: 'Responder' }), 'provider_refused', 'Responder'],
  ['answers a request that was never made', () => ({ requestId: '_other' }), 'unknown_request', 'No sign-in waits'],
  ['answers no request', () => ({ requestId: null }), 'unsolicited', 'allowUnsolicited'],
  ['is too large', () => ({ sign: 'none', attributes: { a: 'x'.repeat(270_000) } }), 'malformed', 'larger than'],
  ['is far too large', () => ({ sign: 'none', attributes: { a: 'x'.repeat(600_000) } }), 'malformed', 'no single'],
])('a response that %s signs nobody in', async (_, saying, cause, message) => {
  const site = await openSite();
  const { visitor, page } = await site.signIn(saying());
  await expectRefused(site, visitor, page, cause, message);
});

const forged = (xml: string) =>
  ASSERTION.exec(xml)![0]
    .replace(/<Signature.*<\/Signature>/s, '')
    .replace('>bob<', '>carol<');

test.each<[string, (xml: string) => string, string, string]>([
  ['another name', (xml) => xml.replace('>bob<', '>carol<'), 'bad_signature', 'altered'],
  [
    'a second assertion',
    (xml) => xml.replace('<saml:Assertion', `${forged(xml)}$&`),
    'malformed',
    'several assertions',
  ],
  [
    'its signed assertion moved aside',
    (xml) => xml.replace(ASSERTION, `<samlp:Extensions>$&</samlp:Extensions>${forged(xml)}`),
    'unsigned',
    'no signature',
  ],
  [
    'very many end tags',
    (xml) => xml.replace('<samlp:Status>', `$&${'</a>x'.repeat(7_000)}`),
    'malformed',
    'at most 6000',
  ],
  ['a DOCTYPE', (xml) => `<!DOCTYPE a>${xml}`, 'malformed', 'DOCTYPE'],
  ['its end cut off', (xml) => xml.slice(0, -200), 'malformed', 'not well-formed'],
  [
    'very many elements',
    (xml) => xml.replace('<samlp:Status>', `$&${'<a/>'.repeat(7_000)}`),
    'malformed',
    'at most 6000',
  ],
  [
    'deep nesting',
    (xml) => xml.replace('<samlp:Status>', `$&${'<a>'.repeat(50)}${'</a>'.repeat(50)}`),
    'malformed',
    '40 deep',
  ],
])('a response that was given %s signs nobody in', async (_, alter, cause, message) => {
  const [site, bob] = [await openSite(), new Visitor()];
  const page = await site.deliver(bob, alter(site.response({ requestId: await site.start(bob) })));
  await expectRefused(site, bob, page, cause, message);
});

test('a comment does not cut a name short', async () => {
  const [site, visitor] = [await openSite(), new Visitor()];
  const xml = site.response({ requestId: await site.start(visitor), nameId: 'carol.junior' });
  expect((await site.deliver(visitor, xml.replace('carol', 'carol<!---->'))).text).toBe('carol.junior@UTSA');
});

test('a large response is held to the same checks', async () => {
  const [site, visitor] = [await openSite(), new Visitor()];
  const attributes = { groups: Array.from({ length: 400 }, (_, at) => `group ${at}`) };
  const xml = site.response({ requestId: await site.start(visitor), attributes });
  await expectRefused(
    site,
    visitor,
    await site.deliver(visitor, xml.replace('>bob<', '>carol<')),
    'bad_signature',
    'altered',
  );
  expect((await site.deliver(visitor, xml)).text).toBe('bob@UTSA');
  expect((await site.lastSignIn())!.attributes[0]).toMatchObject({ name: 'groups', count: 400 });
});

describe('an encrypted assertion', () => {
  const [GCM, CBC] = ['http://www.w3.org/2009/xmlenc11#aes256-gcm', 'http://www.w3.org/2001/04/xmlenc#aes256-cbc'];
  const alike = 'cannot be decrypted, is not signed';

  async function open(encryptionAlgorithm: string) {
    const keyPair = await keysOf('sp');
    const [site, bob] = [await openSite({ authority: { sso: { keyPair } } }), new Visitor()];
    const requestId = await site.start(bob);
    async function send(saying: Saying, { certificate }: Keys = keyPair, alter = (xml: string) => xml) {
      const xml = site.response({ requestId, ...saying });
      const assertion = ASSERTION.exec(xml)![0].replace(' ', ' xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion" ');
      const data = await promisify(encrypt)(assertion, {
        rsa_pub: certificate,
        pem: certificate,
        encryptionAlgorithm,
        keyEncryptionAlgorithm: 'http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p',
        disallowEncryptionWithInsecureAlgorithm: false,
        warnInsecureAlgorithm: false,
      });
      return site.deliver(
        bob,
        alter(xml.replace(ASSERTION, `<saml:EncryptedAssertion>${data}</saml:EncryptedAssertion>`)),
      );
    }
    const expectCause = async (page: Promise<Answer>, cause: string, message: string) =>
      expectRefused(site, bob, await page, cause, message);
    return { site, keyPair, send, expectCause };
  }

  test.each([GCM, CBC])(
    'still needs a signature, and fails alike without one or for another key (%s)',
    async (cipher) => {
      const { site, keyPair, send, expectCause } = await open(cipher);
      const withoutPrefix = (xml: string) => xml.replaceAll('saml:EncryptedAssertion', 'EncryptedAssertion');
      await expectCause(send({ sign: 'none' }), 'encryption', alike);
      await expectCause(send({ sign: 'none' }, keyPair, withoutPrefix), 'encryption', alike);
      await expectCause(send({}, site.keys), 'encryption', alike);
      await expectCause(send({ issuedAt: inMinutes(9), notBefore: inMinutes(9) }), 'clock', 'Check both clocks');
      await expectCause(
        send({}, keyPair, (xml) => xml.replace('rsa-oaep-mgf1p', 'rsa-1_5')),
        'encryption',
        'RSA 1.5',
      );
      expect((await send({})).text).toBe('bob@UTSA');
    },
  );

  test.each([
    [GCM, 'wrong_audience', 'urn:other'],
    [CBC, 'encryption', alike],
  ])('shows what is inside only if it cannot have been altered (%s)', async (cipher, cause, message) => {
    const { send, expectCause } = await open(cipher);
    await expectCause(send({ audience: 'urn:other' }), cause, message);
  });
});

test('a response for another tenant is refused, even where both have the same provider', async () => {
  const [site, bob] = [await openSite(), new Visitor()];
  await site.avis.configureSso({ saml: { metadata: site.metadata, allowUnsolicited: true } });
  const forAvis = site.response({ requestId: await site.start(bob), destination: null }, 'AVIS');
  const page = await site.deliver(bob, forAvis);
  await expectRefused(site, bob, page, 'wrong_audience', '/AVIS/saml/metadata"');
  expect(await site.failureOn(page)).not.toHaveProperty('attributes');

  const { page: crossed } = await site.signIn({ requestId: await site.start(bob, { tenant: 'AVIS' }) }, bob);
  await expectRefused(site, bob, crossed, 'unknown_request', 'another tenant');
});

test.each<[string, Saying]>([
  ['its envelope', {}],
  ['an attribute', { attributes: { inResponseTo: '_posed' } }],
])('an unsolicited assertion is not made an answer by %s', async (_, saying) => {
  const [site, bob] = [await openSite(), new Visitor()];
  const id = await site.start(bob);
  const xml = site.response({ envelopeRequestId: id, attributes: saying.attributes && { inResponseTo: id } });
  await expectRefused(site, bob, await site.deliver(bob, xml), 'unknown_request', 'signed assertion does not');
});

describe('a response that another browser posts', () => {
  test('signs neither in, even if the tenant allows unsolicited ones', async () => {
    const [site, bob, other] = [await openSite(), new Visitor(), new Visitor()];
    await site.utsa.configureSso({ saml: { metadata: site.metadata, allowUnsolicited: true } });
    await site.start(other);
    const xml = site.response({ requestId: await site.start(bob), envelopeRequestId: null });
    await expectRefused(site, other, await site.deliver(other, xml), 'other_browser', 'did not start this sign-in');
    expect(await site.who(bob)).toBe('nobody');
  });

  test('cannot be collected by the browser that started the sign-in', async () => {
    const [site, starter] = [await openSite(), new Visitor()];
    const requestId = await site.start(starter);
    await site.post(new Visitor(), site.response({ requestId }));
    const page = await starter.send(`${site.baseUrl}/UTSA/saml/finish?ticket=${requestId}`);
    await expectRefused(site, starter, page, 'unknown_request', 'last step');
  });
});

test.each([true, false])('a response works once, whether or not it was asked for (%s)', async (isAsked) => {
  const [site, bob] = [await openSite(), new Visitor()];
  await site.utsa.configureSso({ saml: { metadata: site.metadata, allowUnsolicited: true } });
  const xml = site.response({ requestId: isAsked ? await site.start(bob) : null });
  const posted = await site.post(bob, xml);
  expect((await bob.follow(posted)).text).toBe('bob@UTSA');

  const other = new Visitor();
  await expectRefused(site, other, await site.deliver(other, xml), 'replayed', 'only once');
  await expectRefused(site, other, await other.follow(posted), 'unknown_request', 'repeated');
});

test('a request is answered once', async () => {
  const [site, bob] = [await openSite(), new Visitor()];
  const requestId = await site.start(bob);
  await site.post(bob, site.response({ requestId }));
  await expectRefused(site, bob, await site.deliver(bob, site.response({ requestId })), 'unknown_request', 'already');
});

test('a pending sign-in expires', async () => {
  let now = Date.now();
  const [site, bob] = [await openSite({ authority: { now: () => now } }), new Visitor()];
  const requestId = await site.start(bob);
  now += 15 * 60_000;
  await expectRefused(
    site,
    bob,
    await site.deliver(bob, site.response({ requestId })),
    'unknown_request',
    '15 minutes',
  );
});

test('the ACS takes no logout message, in its body or its query', async () => {
  const site = await openSite();
  const { visitor } = await site.signIn();
  const acs = `${site.baseUrl}/UTSA/saml/acs`;
  const logout = encode(signElement(logoutRequestXml(acs), 'LogoutRequest', site.keys));
  for (const page of [
    await visitor.post(acs, { SAMLRequest: logout }),
    await visitor.post(acs, { SAMLResponse: logout }),
    await visitor.post(`${acs}?${queryOf('SAMLRequest', logoutRequestXml(acs), site.keys)}`),
  ]) {
    expect(await site.failureOn(page)).toMatchObject(failure('malformed', 'SAML Response'));
  }
  expect(await site.who(visitor)).toBe('bob@UTSA');
});

describe('between the answer and the last step', () => {
  test('the provider is replaced', async () => {
    const [site, bob] = [await openSite(), new Visitor()];
    const posted = await site.post(bob, site.response({ requestId: await site.start(bob) }));
    await site.utsa.configureSso({ saml: { metadata: metadataOf([await keysOf('other')]) } });
    await expectRefused(site, bob, await bob.follow(posted), 'settings_changed', 'under way');
  });

  test('the tenant is deleted and created again', async () => {
    const [site, bob] = [await openSite(), new Visitor()];
    const posted = await site.post(bob, site.response({ requestId: await site.start(bob) }));
    await site.authority.deleteTenant('UTSA');
    await (await site.authority.createTenant('UTSA')).configureSso({ saml: { metadata: site.metadata } });
    await expectRefused(site, bob, await bob.follow(posted), 'unknown_request', 'last step');
  });
});

test("the person sees a reference but not the cause, which goes to the host's log", async () => {
  const site = await openSite();
  const refusals = jest.fn();
  site.authority.on('refusal', refusals);
  const { page } = await site.signIn({ audience: 'urn:secret' });
  const { reference } = (await site.failureOn(page))!;
  expect(page.text).not.toContain('urn:secret');
  expect(refusals.mock.calls).toEqual([
    [expect.objectContaining({ status: 403, path: '/sso/UTSA/saml/acs', message: expect.stringContaining(reference) })],
  ]);
});

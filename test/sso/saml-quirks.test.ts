import { once } from 'node:events';
import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { recentFailures } from '../../src/authority/sso/diagnostics';
import { inThread } from '../../src/federation/saml/thread';
import { serviceUrls } from '../../src/federation/urls';
import { eventually } from '../support/scratch';
import { failure, openSite } from './app';
import { base64Of, encryptElement, ENTITY_ID, keysOf, signElement } from './provider';
import { Visitor } from './visitor';

test.each(['assertion', 'response'] as const)(
  "Keycloak's encryption signs in, with the %s signed, under any of the operator's keys",
  async (signed) => {
    const keyPair = [await keysOf('next'), await keysOf('sp')];
    const site = await openSite({ authority: { sso: { keyPair } } });
    for (const keys of keyPair) {
      const bob = new Visitor();
      const plain = site.response({ requestId: await site.start(bob), sign: signed === 'assertion' ? signed : 'none' });
      const xml = await encryptElement(plain, 'Assertion', keys);
      expect(xml).toMatch(/xmlenc11#rsa-oaep".*mgf1sha256/s);
      expect(
        (await site.deliver(bob, signed === 'response' ? signElement(xml, 'Response', site.keys) : xml)).text,
      ).toBe('bob@UTSA');
    }
    const { text } = await new Visitor().send(`${site.baseUrl}/UTSA/saml/metadata`);
    expect(keyPair.map((keys) => text.split(base64Of(keys)).length - 1)).toEqual([2, 1]);
  },
);

test("one tenant's flood of messages neither crowds out another's nor keeps it waiting", async () => {
  const done: string[] = [];
  const decrypt = (tenant: string, text: string) =>
    inThread({ urls: serviceUrls('', tenant), keyPairs: [] }, 'decrypt', text).catch(({ code, message }) => {
      if (code !== 'unavailable') done.push(tenant);
      return message;
    });
  const flood = Array.from({ length: 300 }, () => decrypt('AVIS', '<short/>'));
  expect(await decrypt('UTSA', '<much-longer/>')).toBe('It cannot be decrypted');
  expect(await Promise.all(flood)).toContain('Too many messages wait to be verified.');
  expect(done.indexOf('UTSA')).toBe(1);
});

test('white space around the NameID and the Issuer is ignored, and no other difference is', async () => {
  const site = await openSite();
  const indented = (text: string) => `\n\t  ${text}\n  `;
  expect((await site.signIn({ nameId: indented('bob'), issuer: indented(ENTITY_ID) })).page.text).toBe('bob@UTSA');
  const { page, visitor } = await site.signIn({ issuer: indented(`${ENTITY_ID}/`), envelopeIssuer: ENTITY_ID });
  expect(await site.failureOn(page)).toMatchObject(failure('wrong_issuer', `${ENTITY_ID}/`));
  expect(await site.who(visitor)).toBe('nobody');
});

test('an assertion with no Issuer is refused', async () => {
  const [site, bob] = [await openSite(), new Visitor()];
  const xml = site.response({ requestId: await site.start(bob), sign: 'none' });
  const bare = xml.replace(/(<saml:Assertion [^>]*>)<saml:Issuer>[^<]*<\/saml:Issuer>/, '$1');
  const page = await site.deliver(bob, signElement(bare, 'Response', site.keys));
  expect(await site.failureOn(page)).toMatchObject(failure('wrong_issuer', 'nothing'));
  expect(await site.who(bob)).toBe('nobody');
});

test.each([{}, { 'x-forwarded-proto': 'https' }])(
  'a secure cookie with no trust proxy is a failure, with the headers %j',
  async (headers) => {
    const site = await openSite({ session: { cookie: { secure: true } } });
    const [bob, { revision }] = [new Visitor(headers), site.engine];
    const page =
      'x-forwarded-proto' in headers ? (await site.signIn({}, bob)).page : await bob.send(`${site.baseUrl}/UTSA/login`);
    expect(await site.failureOn(page)).toMatchObject(failure('session_cookie', 'trust proxy'));
    expect([await site.lastSignIn(), site.engine.revision, await site.who(bob)]).toEqual([
      undefined,
      revision,
      'nobody',
    ]);
  },
);

describe.each([
  ['5', jest.requireActual('express')],
  ['4', jest.requireActual('express4')],
])('on Express %s, a compressed form', (_, framework) => {
  const form = gzipSync(`SAMLResponse=${'A'.repeat(5_000_000)}`);
  const headers = { 'content-type': 'application/x-www-form-urlencoded', 'content-encoding': 'gzip' };

  test('that is too large, cut short or not gzip at all is refused', async () => {
    const site = await openSite({ framework });
    for (const body of [form, form.subarray(0, 40), Buffer.from('plain')]) {
      const page = await new Visitor().send(`${site.baseUrl}/UTSA/saml/acs`, { method: 'POST', headers, body });
      expect(await site.failureOn(page)).toMatchObject(failure('malformed', 'no single SAML'));
    }
  });

  test('whose sender goes away is let go', async () => {
    let arrive: () => void;
    const arrival = new Promise<void>((resolve) => (arrive = resolve));
    const site = await openSite({
      framework,
      host: (app) =>
        app.use((_req, _res, next) => {
          arrive();
          next();
        }),
    });
    const post = request(`${site.baseUrl}/UTSA/saml/acs`, { method: 'POST', headers });
    post.write(form.subarray(0, 40));
    await arrival;
    await once(post.destroy(), 'error');
    const tenant = site.engine.view.tenant('UTSA')!;
    await eventually(async () =>
      expect(await recentFailures(site.engine, tenant)).toMatchObject([{ cause: 'malformed' }]),
    );
  });
});

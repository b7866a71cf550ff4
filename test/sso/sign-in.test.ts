import { verify } from 'node:crypto';
import express from 'express';
import express4 from 'express4';
import { failure, openSite } from './app';
import { base64Of, FORMATS, idIn, inMinutes, keysOf, messageIn, metadataOf, type Saying } from './provider';
import { formIn, Visitor } from './visitor';

describe.each([
  ['Express 5', express],
  ['Express 4', express4 as typeof express],
])('in %s', (_, framework) => {
  test.each([
    ['no body parser', []],
    ['a form parser', [framework.json(), framework.urlencoded({ extended: true })]],
    ['a raw parser', [framework.raw({ type: '*/*' })]],
  ])('a browser goes from a guarded page to the provider and back, with %s', async (_, parsers) => {
    const site = await openSite({ framework, host: (app) => parsers.forEach((parser) => app.use(parser)) });
    const bob = new Visitor({ accept: 'text/html' });
    const { action, fields } = formIn(await bob.open(`${site.origin}/library?shelf=3`));
    const chosen = await bob.send(`${action}?${new URLSearchParams({ ...fields, tenant: ' utsa ' })}`);
    const { location } = await bob.send(chosen.location!);
    expect(location).toMatch(/^https:\/\/idp\.example\/sso\?SAMLRequest=/);

    const page = await site.deliver(bob, site.response({ requestId: idIn(messageIn(location!)) }));
    expect(page).toMatchObject({ url: `${site.origin}/library?shelf=3`, status: 200 });
    expect(site.served).toEqual(['bob@UTSA']);
    expect([...bob.cookies.keys()]).toEqual(['connect.sid']);
  });
});

test.each<[string, () => Saying]>([
  ['only the assertion is signed', () => ({ sign: 'assertion' })],
  ['only the response is signed', () => ({ sign: 'response' })],
  ['both are signed', () => ({ sign: 'both' })],
  ['an unsigned envelope has no Destination', () => ({ destination: null })],
  ["the provider's clock is a minute ahead", () => ({ issuedAt: inMinutes(1), notBefore: inMinutes(1) })],
  ["the provider's clock is a minute behind", () => ({ notBefore: inMinutes(-6), notOnOrAfter: inMinutes(-1) })],
])('Bob is signed in when %s', async (_, saying) => {
  const site = await openSite();
  expect((await site.signIn(saying())).page).toMatchObject({ url: `${site.origin}/home`, text: 'bob@UTSA' });
});

test('a signed envelope may be alone in naming the request', async () => {
  const [site, bob] = [await openSite(), new Visitor()];
  const xml = site.response({ sign: 'response', envelopeRequestId: await site.start(bob) });
  expect((await site.deliver(bob, xml)).text).toBe('bob@UTSA');
});

test('the request demands no context and no format, and is signed with SHA-256', async () => {
  const keyPair = await keysOf('sp');
  const site = await openSite({ authority: { sso: { keyPair } } });
  const { location } = await new Visitor().send(`${site.baseUrl}/UTSA/login`);
  expect(messageIn(location!)).not.toMatch(/RequestedAuthnContext|Format=/);
  expect(messageIn(location!)).toContain(`AssertionConsumerServiceURL="${site.baseUrl}/UTSA/saml/acs"`);
  const { search, searchParams } = new URL(location!);
  expect(searchParams.get('SigAlg')).toMatch(/#rsa-sha256$/);
  const signed = Buffer.from(search.slice(1, search.indexOf('&Signature=')));
  expect(verify('sha256', signed, keyPair.certificate, Buffer.from(searchParams.get('Signature')!, 'base64'))).toBe(
    true,
  );
});

test('a provider with only the POST binding gets a form, with a request that is not deflated', async () => {
  const site = await openSite({ authority: { sso: { keyPair: await keysOf('sp') } } });
  await site.utsa.configureSso({ saml: { metadata: metadataOf([site.keys], { binding: 'POST' }) } });
  const bob = new Visitor();
  const { action, fields } = formIn(await bob.send(`${site.baseUrl}/UTSA/login`));
  const request = Buffer.from(fields.SAMLRequest!, 'base64').toString();
  expect(action).toBe('https://idp.example/sso');
  expect(request).toMatch(/AuthnRequest.*#rsa-sha256.*xmlenc#sha256/s);
  expect((await site.deliver(bob, site.response({ requestId: idIn(request) }))).text).toBe('bob@UTSA');
});

test('certificates roll over with no restart, and an expired one still signs', async () => {
  const site = await openSite();
  const next = await keysOf('expired', { notBeforeDate: new Date('2019-01-01'), notAfterDate: new Date('2020-01-01') });
  const bob = new Visitor();
  const requestId = await site.start(bob);
  const { warnings } = await site.utsa.configureSso({
    saml: { metadata: metadataOf([site.keys, next]) },
    lapseAfterMs: 60_000,
  });
  expect(warnings).toEqual([expect.stringContaining('CN=expired expired on 2020-01-01')]);
  expect((await site.deliver(bob, site.response({ requestId, keys: next }))).text).toBe('bob@UTSA');
  expect((await site.signIn()).page.text).toBe('bob@UTSA');

  await site.utsa.configureSso({ saml: { metadata: metadataOf([next]) } });
  expect(await site.failureOn((await site.signIn()).page)).toMatchObject(failure('unknown_certificate', 'SHA-256'));
});

test('our metadata is served at its entity id, also before sign-in is set up', async () => {
  const keyPair = await keysOf('sp');
  const site = await openSite({ authority: { sso: { keyPair } } });
  const { status, text } = await new Visitor().send(`${site.baseUrl}/avis/saml/metadata`);
  expect(status).toBe(200);
  expect(text).toContain(`entityID="${site.baseUrl}/AVIS/saml/metadata"`);
  expect(text).toContain(`Location="${site.baseUrl}/AVIS/saml/acs"`);
  expect(text).toMatch(/SingleLogoutService[^>]*HTTP-Redirect/);
  expect(text.split(base64Of(keyPair))).toHaveLength(3);
  expect((await new Visitor().send(`${site.baseUrl}/nobody/saml/metadata`)).status).toBe(404);
});

test('two tabs and two tenants do not mix', async () => {
  const [site, visitor] = [await openSite(), new Visitor()];
  const keys = await keysOf('other');
  await site.avis.configureSso({ saml: { metadata: metadataOf([keys]) } });
  const [one, two, three] = await Promise.all([
    site.start(visitor, { returnTo: '/one' }),
    site.start(visitor, { returnTo: '/two', tenant: 'AVIS' }),
    site.start(visitor, { returnTo: '/three' }),
  ]);
  const pages = [
    await site.deliver(visitor, site.response({ requestId: three })),
    await site.deliver(visitor, site.response({ requestId: two, keys, nameId: 'ann' }, 'AVIS'), 'AVIS'),
    await site.deliver(visitor, site.response({ requestId: one })),
  ];
  expect(pages.map(({ url, text }) => `${new URL(url).pathname} ${text}`)).toEqual([
    '/three bob@UTSA',
    '/two ann@AVIS',
    '/one bob@UTSA',
  ]);
});

test('sign-ins that are never finished do not pile up cookies', async () => {
  const [site, visitor] = [await openSite(), new Visitor()];
  for (let count = 0; count < 25; count++) await site.start(visitor);
  expect(visitor.cookies.size).toBe(20);
  expect((await site.signIn({}, visitor)).page.text).toBe('bob@UTSA');
});

test.each([
  'https://evil.example/',
  '//evil.example',
  '/\\evil.example',
  '/\t/evil.example',
  '/.//evil.example',
  'javascript:alert(1)',
  'library',
  `/${'x'.repeat(3_000)}`,
])('returnTo %#, which is no local path, is ignored', async (returnTo) => {
  const [site, bob] = [await openSite({ router: { defaultReturnTo: '/start' } }), new Visitor()];
  const page = await site.deliver(bob, site.response({ requestId: await site.start(bob, { returnTo }) }));
  expect(page).toMatchObject({ url: `${site.origin}/start`, text: 'bob@UTSA' });
});

test('a transient NameID is refused, with the reason, unless userAttribute is set', async () => {
  const site = await openSite();
  const saying = { format: FORMATS.transient, nameId: '_8f3a', attributes: { uid: 'bob' } };
  const { page, visitor } = await site.signIn(saying);
  expect(await site.failureOn(page)).toMatchObject({
    ...failure('transient_name_id', 'Set userAttribute'),
    attributes: [{ name: 'uid', values: ['bob'] }],
  });
  expect(await site.who(visitor)).toBe('nobody');
  await site.utsa.configureSso({ saml: { metadata: site.metadata }, userAttribute: 'uid' });
  expect((await site.signIn(saying)).page.text).toBe('bob@UTSA');
});

test('the pages escape what they are given, and allow no script but their own', async () => {
  const site = await openSite();
  const hostile = encodeURIComponent('/"><script>alert(1)</script>');
  for (const path of [`?tenant=${hostile}&returnTo=${hostile}`, `${hostile}/login`, `logout?returnTo=${hostile}`]) {
    const { text, headers } = await new Visitor().send(`${site.baseUrl}/${path}`);
    expect(text).toContain('&#34;&#62;&#60;script');
    expect(text).not.toContain('<script');
    expect(headers.get('content-security-policy')).toContain("default-src 'none'");
    expect(headers.get('cache-control')).toBe('no-store');
  }
});

test('a tenant without sign-in looks like one that does not exist', async () => {
  const site = await openSite();
  const [avis, none] = await Promise.all(
    ['AVIS', 'NONE'].map((name) => new Visitor().send(`${site.baseUrl}/${name}/login`)),
  );
  expect(avis!.status).toBe(404);
  expect(avis!.text.replace('AVIS', 'NONE')).toBe(none!.text);
});

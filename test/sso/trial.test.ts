import express from 'express';
import { serve } from '../admin/support';
import { refusal } from '../support/example';
import { listen } from '../support/listen';
import { failure, openSite } from './app';
import { clientSecret, open } from './oidc-site';
import { idIn, keysOf, messageIn, metadataOf, type Saying } from './provider';
import { Visitor } from './visitor';

type Site = Awaited<ReturnType<typeof openSite>>;

/** Goes through a test by SAML, and gives the provider's answer with what came of it. */
async function rehearse(site: Site, settings: object, saying: Saying = {}) {
  const { id } = await site.utsa.testSso({ saml: { metadata: site.metadata }, ...settings });
  const visitor = new Visitor();
  const { location } = await visitor.send(`${site.baseUrl}/UTSA/test?id=${id}`);
  expect(await site.utsa.ssoTest(id)).toEqual({ state: 'waiting' });
  const xml = site.response({ requestId: idIn(messageIn(location!)), ...saying });
  const page = await site.post(visitor, xml, 'UTSA', { RelayState: new URL(location!).searchParams.get('RelayState') });
  expect([page.text, await site.who(visitor)]).toEqual([expect.stringContaining('The test is over'), 'nobody']);
  return { xml, result: await site.utsa.ssoTest(id) };
}

test('a test says who the person would be, and changes nothing', async () => {
  const site = await openSite();
  await site.utsa.removeSso();
  const { revision } = site.engine;
  const { result } = await rehearse(site, { roleRules: [{ role: 'student#UTSA' }] }, { nameId: 'dave' });
  expect(result).toMatchObject({ state: 'passed', user: 'dave@UTSA', roles: ['student#UTSA'], mayManage: false });
  expect((await rehearse(site, {}, { nameId: 'carol' })).result).toMatchObject({ user: 'carol@UTSA', mayManage: true });
  expect(site.engine.revision).toBe(revision);
});

test('a test fails for the cause that a sign-in would', async () => {
  const site = await openSite();
  const restricted = await rehearse(site, { signInRules: [{ attribute: 'hd', equals: 'utsa.edu' }] });
  expect(restricted.result).toMatchObject({ state: 'failed', message: expect.stringContaining('did not come') });
  const otherKey = await rehearse(site, { saml: { metadata: metadataOf([await keysOf('other')]) } });
  expect(otherKey.result).toEqual({ state: 'failed', message: expect.stringContaining('certificate') });
});

test("a test's answer signs nobody in, and real sign-ins go on beside a test", async () => {
  const site = await openSite();
  await site.utsa.configureSso({ saml: { metadata: site.metadata, allowUnsolicited: true } });
  const visitor = new Visitor();
  await site.deliver(visitor, (await rehearse(site, {})).xml);
  expect(await site.who(visitor)).toBe('nobody');

  const { id } = await site.utsa.testSso({ saml: { metadata: site.metadata } });
  const { location } = await visitor.send(`${site.baseUrl}/UTSA/test?id=${id}`);
  await site.deliver(visitor, site.response({ requestId: idIn(messageIn(location!)) }));
  expect(await site.who(visitor)).toBe('nobody');
  expect(await site.who((await site.signIn({ nameId: 'bob' })).visitor)).toBe('bob@UTSA');
  expect(await site.utsa.ssoTest(id)).toEqual({ state: 'waiting' });
});

test('OpenID Connect is tested with the stored secret, which no preview shows', async () => {
  const site = await open();
  const { issuer, clientId } = site.oidc;
  const { id } = await site.utsa.testSso({ oidc: { issuer, clientId } });
  const visitor = new Visitor();
  await visitor.open(`${site.baseUrl}/UTSA/test?id=${id}`);
  expect(await site.utsa.ssoTest(id)).toMatchObject({ state: 'passed', user: 'bob@UTSA' });
  expect(await site.who(visitor)).toBe('nobody');

  const previewing = site.authority.tenant('UTSA', { dryRun: true });
  const preview = await previewing.configureSso({
    oidc: { issuer, clientId, clientSecret: 'another-secret' },
    userAttribute: 'email',
  });
  expect(preview.signIn).toMatchObject({ after: { settings: { userAttribute: 'email' } }, secretChanges: true });
  expect(preview.signIn?.before.settings).not.toHaveProperty('userAttribute');
  expect(JSON.stringify(preview)).not.toMatch(new RegExp(`${clientSecret}|another-secret|sealed`));
});

test('a provider under test cannot sign in with a code that the saved one gave somebody else', async () => {
  const [tested, stolen] = [express(), [] as string[]];
  const issuer = await listen(tested);
  const site = await open({}, {}, undefined, [new URL(issuer).host]);
  const [thief, bob] = [new Visitor(), new Visitor()];
  const waiting = new URL((await thief.send(site.login)).location!);
  const state = waiting.searchParams.get('state');
  tested.get('/.well-known/openid-configuration', (_, res) =>
    res.json({ issuer, authorization_endpoint: `${issuer}/auth`, token_endpoint: `${issuer}/token` }),
  );
  tested.get('/auth', ({ query }, res) => {
    waiting.searchParams.set('state', query.state as string);
    res.redirect(waiting.href);
  });
  tested.post('/token', express.urlencoded(), ({ body }, res) => {
    stolen.push(body.code);
    res.sendStatus(400);
  });

  const { id } = await site.utsa.testSso({ oidc: { issuer, clientId: 'app' } });
  await bob.open(`${site.baseUrl}/UTSA/test?id=${id}`);
  expect(stolen).toHaveLength(1);
  const page = await thief.open(`${site.baseUrl}/UTSA/oidc/callback?code=${stolen[0]}&state=${state}`);
  expect(await site.who(thief)).toBe('nobody');
  expect(await site.failureOn(page)).toMatchObject(failure('settings_changed', 'tested'));
  await site.logIn(bob);
  expect(await site.who(bob)).toBe('bob@UTSA');
});

test('a test at the saved provider disturbs no sign-in that is under way', async () => {
  const [site, bob] = [await open(), new Visitor()];
  const waiting = await bob.send(site.login);
  const { id } = await site.utsa.testSso({ oidc: site.oidc });
  await new Visitor().open(`${site.baseUrl}/UTSA/test?id=${id}`);
  await bob.follow(waiting);
  expect([(await site.utsa.ssoTest(id)).state, await site.who(bob)]).toEqual(['passed', 'bob@UTSA']);
});

test("a test keeps to the router's quotas, as a sign-in does", async () => {
  const site = await openSite({ router: { quotas: { names: 1 } } });
  expect((await rehearse(site, {}, { nameId: 'dave' })).result).toMatchObject({ state: 'failed' });
});

test('only a manager starts a test, only its tenant reads it, and the next one ends it', async () => {
  const site = await openSite();
  const as = await serve(site.authority);
  await site.utsa.grant('tenant.read%UTSA', { to: 'bob@UTSA' });
  const [path, settings] = ['/tenants/UTSA/sso/tests', { saml: { metadata: site.metadata } }];
  for (const who of ['bob@UTSA', 'ann@AVIS']) await as(who).post(path, settings).expect(403);
  await as('carol@UTSA').post(`${path}?dryRun=true`, settings).expect(400);
  const { id, url } = (await as('carol@UTSA').post(path, settings).expect(201)).body;
  await as('carol@UTSA').get(`${path}/${id}`).expect(200);
  await as('ann@AVIS').get(`${path}/${id}`).expect(403);
  await as('ann@AVIS').get(`/tenants/AVIS/sso/tests/${id}`).expect(404);
  expect((await new Visitor().send(`${url}0`)).status).toBe(404);
  await site.utsa.testSso(settings);
  expect((await new Visitor().send(url)).status).toBe(404);
  await expect(site.utsa.ssoTest(id)).rejects.toMatchObject(refusal('not_found', 'over'));
});

import { createClient } from 'cttm';
import { createGuard, signInRouter } from 'cttm/express';
import express from 'express';
import * as oauth from 'openid-client';
import request from 'supertest';
import { appKey } from '../decisions/support';
import { formIn, type Visitor } from '../sso/visitor';
import { codeBlocks } from '../support/docs';
import { CALLBACK, codeIn, openService, SHOP } from './service';

test('an unmodified OAuth client gets a token, and revokes it', async () => {
  const { origin, bob, forward, who } = await openService();
  const options = { algorithm: 'oauth2' as const, execute: [oauth.allowInsecureRequests] };
  const config = await oauth.discovery(new URL(origin), 'AVIS', undefined, oauth.None(), options);
  const [pkceCodeVerifier, state] = [oauth.randomPKCECodeVerifier(), 'a b&c=ü'];
  const code_challenge = await oauth.calculatePKCECodeChallenge(pkceCodeVerifier);
  const asked = { redirect_uri: CALLBACK, state, code_challenge, code_challenge_method: 'S256' };
  const { location } = await bob.send(oauth.buildAuthorizationUrl(config, asked).href);
  const checks = { pkceCodeVerifier, expectedState: state };
  const { access_token: token, expires_in } = await oauth.authorizationCodeGrant(config, new URL(location!), checks);
  expect(expires_in).toBeLessThanOrEqual(3_600);
  await forward(token).expect(200).expect('X-User-Id', 'bob@UTSA');
  await oauth.tokenRevocation(config, token);
  await forward(token).expect(401);
  expect(await who(bob)).toBe('bob@UTSA');
});

test('a client may name itself by Basic, but not as two clients', async () => {
  const { newCode, trade } = await openService();
  const unnamed = { client_id: undefined };
  await trade(await newCode(), unnamed)
    .auth('AVIS', '')
    .expect(200);
  await trade(await newCode(), unnamed)
    .auth('%41VIS', 'made up')
    .expect(200);
  await trade(await newCode())
    .auth('AVIS', '')
    .expect(200);
  await trade(await newCode(), unnamed)
    .auth('UTSA', '')
    .expect(400, /invalid_grant/);
  await trade(await newCode())
    .auth('UTSA', '')
    .expect(400, /different clients/);
  await trade(await newCode(), unnamed)
    .auth('', '')
    .expect(400, /client_id/);
});

test('any page may call the routes that read no cookie, and no others', async () => {
  const { origin, newCode, trade } = await openService();
  const ALLOW = 'access-control-allow-origin';
  const preflight = (path: string) =>
    request(origin).options(path).set({ Origin: SHOP, 'Access-Control-Request-Method': 'POST' });
  const metadata = '/.well-known/oauth-authorization-server';
  for (const path of [metadata, '/oauth/token', '/oauth/revoke', '/tenants/AVIS/tokens/current']) {
    const { headers } = await preflight(path).expect(204).expect(ALLOW, '*');
    expect(headers['access-control-allow-headers']).toContain('Authorization');
    expect(headers['access-control-allow-credentials']).toBeUndefined();
  }
  await request(origin).get(metadata).expect(200).expect(ALLOW, '*');
  await trade(await newCode())
    .expect(200)
    .expect(ALLOW, '*');
  await trade('wrong').expect(400).expect(ALLOW, '*');
  expect((await preflight('/oauth/authorize')).headers[ALLOW]).toBeUndefined();
  await preflight('/tenants/AVIS/auth/discount').set('X-Forwarded-Method', 'OPTIONS').expect(401);
});

test('a bad request is shown, and the browser is sent nowhere', async () => {
  const { origin, avis, bob, authorizeUrl } = await openService();
  const sameHost = 'http://127.0.0.1:1/_cttm/callback';
  await avis.configure({ redirectUris: [CALLBACK, sameHost] });
  for (const [url, why] of [
    [authorizeUrl({ redirect_uri: `${CALLBACK}/x` }), 'redirectUris'],
    [authorizeUrl({ redirect_uri: `${CALLBACK}?x` }), 'redirectUris'],
    [authorizeUrl({ client_id: 'UTSA' }), 'redirectUris'],
    [authorizeUrl({ client_id: '<b>' }), 'redirectUris'],
    [authorizeUrl({ redirect_uri: sameHost }), 'session cookie'],
    [authorizeUrl({ code_challenge_method: 'plain' }), 'PKCE'],
    [authorizeUrl({ code_challenge: '' }), 'PKCE'],
    [authorizeUrl({ response_type: 'token' }), 'response_type'],
    [authorizeUrl({ state: 'x'.repeat(2_000) }), 'state'],
    [`${authorizeUrl()}&client_id=UTSA`, 'twice'],
  ]) {
    expect(await bob.send(url!)).toMatchObject({
      status: 400,
      location: undefined,
      text: expect.stringContaining(why!),
    });
  }
  await request(origin).get('/tenants/AVIS/app/login').set('X-Forwarded-Host', 'other.example').expect(404);
});

test("a tenant that registers the service's own host can set no cookie there", async () => {
  const { origin, avis } = await openService();
  await avis.configure({ redirectUris: [`${origin}/_cttm/callback`] });
  const { status, headers } = await request(origin).get('/tenants/AVIS/app/login');
  expect([status, headers['set-cookie']]).toEqual([400, undefined]);
});

test('a code works once, for a minute, for its own client, address and verifier', async () => {
  let ahead = 0;
  const { avis, newCode, trade } = await openService({ authority: { now: () => Date.now() + ahead } });
  const refused = async (...given: Parameters<typeof trade>) =>
    expect((await trade(...given).expect(400)).body.error).toBe('invalid_grant');
  for (const form of [{ code_verifier: 'w'.repeat(43) }, { client_id: 'UTSA' }, { redirect_uri: `${SHOP}/` }]) {
    const code = await newCode();
    await refused(code, form);
    await refused(code);
  }
  const code = await newCode();
  expect((await Promise.all([trade(code), trade(code)])).map(({ status }) => status).sort()).toEqual([200, 400]);
  const late = await newCode();
  ahead = 60_000;
  await refused(late);
  const removed = await newCode();
  await avis.configure({ redirectUris: [] });
  await refused(removed);
});

test.each(['logout', 'suspension'])('%s ends the token, and a code that is not yet traded', async (how) => {
  const { origin, utsa, bob, newCode, trade, forward, authorizeUrl } = await openService();
  const [token, code] = [(await trade(await newCode())).body.access_token, await newCode()];
  await forward(token).expect(200);
  await (how === 'logout' ? bob.post(`${origin}/sso/logout`) : utsa.updateUser('bob@UTSA', { suspended: true }));
  await forward(token).expect(401);
  await trade(code).expect(400);
  expect((await bob.send(authorizeUrl())).location).toContain('/sso/?returnTo=%2Foauth%2Fauthorize');
});

test("a user is asked, unless the user's home has stated or accepted a live trust", async () => {
  const { avis, utsa, bob, authorizeUrl } = await openService({ accepts: false });
  const isAsked = async (query?: object) => codeIn(await bob.send(authorizeUrl(query))) === undefined;
  expect(await isAsked()).toBe(true);
  await utsa.accept('AVIS', 'gamma');
  expect(await isAsked()).toBe(false);
  await avis.updateTrust('UTSA', 'gamma', { suspended: true });
  expect(await isAsked()).toBe(true);
  await utsa.trust('AVIS', 'beta');
  expect(await isAsked()).toBe(false);
  await avis.decline('UTSA', 'beta');
  expect(await isAsked()).toBe(true);
  await utsa.configure({ redirectUris: [CALLBACK] });
  expect(await isAsked({ client_id: 'UTSA' })).toBe(false);
});

test('consent comes only from our own page, and lasts for that sign-in and that app', async () => {
  const { avis, bob, authorizeUrl, signIn } = await openService({ accepts: false });
  const other = 'https://other.example/cb';
  await avis.configure({ redirectUris: [CALLBACK, other] });
  const page = await bob.send(authorizeUrl({ state: 's' }));
  expect(page.headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
  expect(page.headers.get('x-frame-options')).toBe('DENY');
  const { action, fields } = formIn(page);
  const allow = { ...fields, answer: 'allow' };
  const { visitor: carol } = await signIn({ nameId: 'carol' });
  for (const forged of [
    await bob.post(action, { answer: 'allow' }),
    await bob.post(action, allow, { 'Sec-Fetch-Site': 'same-site' }),
    await bob.post(action, allow, { Origin: SHOP }),
    await bob.post(authorizeUrl({ state: 's', redirect_uri: other }), allow),
    await carol.post(action, allow),
  ]) {
    expect(forged).toMatchObject({ status: 403, location: undefined });
  }
  const denied = await bob.post(action, { ...fields, answer: 'deny' });
  expect(denied.location).toContain(`${CALLBACK}?error=access_denied&state=s&iss=`);
  expect((await bob.send(authorizeUrl())).status).toBe(200);

  expect(codeIn(await bob.post(action, allow))).toBeDefined();
  expect(codeIn(await bob.send(authorizeUrl()))).toBeDefined();
  expect((await bob.send(authorizeUrl({ redirect_uri: other }))).status).toBe(200);
  await signIn({ nameId: 'carol' }, bob);
  expect(await bob.send(authorizeUrl())).toMatchObject({ status: 200, text: expect.stringContaining('carol@UTSA') });
});

test('one user gets at most 120 codes a minute', async () => {
  const { bob, authorizeUrl, newCode } = await openService();
  await Promise.all(Array.from({ length: 120 }, newCode));
  expect((await bob.send(authorizeUrl())).status).toBe(429);
});

describe('on the remote guard', () => {
  const cookieIn = ({ headers }: request.Response, name: string) =>
    [headers['set-cookie'] ?? []].flat().find((line) => line.includes(name));

  /** The app of the docs. */
  async function openShop() {
    const service = await openService();
    const app = express();
    const code = codeBlocks('docs/apps.md', 'js')[0]!.replace('https://authz.example', service.origin);
    const env = { AVIS_KEY: (await appKey(service.avis)).key };
    new Function('require', 'app', 'process', code)(require, app, { env });
    async function goAndReturn(visitor: Visitor, returnTo: string) {
      const login = await request(app).get('/_cttm/login').query({ returnTo });
      const callback = (await visitor.send(login.headers.location!)).location!.replace(SHOP, '');
      return { callback, cookie: cookieIn(login, 'login')!.split(';')[0]! };
    }
    return { ...service, app, goAndReturn };
  }

  test('Bob signs in, gets his discount, and signs out', async () => {
    const { app, origin, bob, goAndReturn } = await openShop();
    await request(app).get('/discount').accept('html').expect('Location', '/_cttm/login?returnTo=%2Fdiscount');
    const { callback, cookie } = await goAndReturn(bob, '/discount?car=1');
    const back = await request(app).get(callback).set('Cookie', cookie).expect('Location', `${SHOP}/discount?car=1`);
    expect(cookieIn(back, 'token')).toMatch(/^__Host-cttm-token.avis=cttmtoken_.*HttpOnly; Secure; SameSite=Lax$/);
    const Cookie = cookieIn(back, 'token')!.split(';')[0]!;
    const discount = () => request(app).get('/discount').set({ Cookie });
    await request(app).post('/_cttm/logout').set({ Cookie, Origin: 'https://other.example' }).expect(403);
    await discount().expect(200, '10% off for bob@UTSA');
    await request(app).post('/_cttm/logout').set({ Cookie, Origin: SHOP }).expect('Location', `${origin}/oauth/logout`);
    await discount().expect(401);
  });

  test('a sign-in finishes only in the browser that started it, and leads only into the app', async () => {
    const { app, bob, goAndReturn } = await openShop();
    const [mine, theirs] = [await goAndReturn(bob, '//other.example'), await goAndReturn(bob, '/')];
    for (const cookie of ['a=b', mine.cookie]) {
      expect(
        cookieIn(await request(app).get(theirs.callback).set('Cookie', cookie).expect(400), 'token'),
      ).toBeUndefined();
    }
    await request(app).get(mine.callback).set('Cookie', mine.cookie).expect('Location', `${SHOP}/`);
  });

  test('it needs a client with a tenant, and a service that is down lets nobody in', async () => {
    const { authority, origin: url, avis, newCode, trade } = await openService();
    const { key } = await appKey(avis);
    expect(() => signInRouter(createClient({ url, key }), { origin: SHOP })).toThrow('tenant');
    const handler = jest.fn();
    const app = express().get(
      '/',
      createGuard(createClient({ url, key, tenant: 'AVIS' })).require('discount%AVIS'),
      handler,
    );
    const token = (await trade(await newCode())).body.access_token;
    await authority.close();
    await request(app).get('/').set('X-Auth-Token', token).expect(503);
    expect(handler).not.toHaveBeenCalled();
  });
});

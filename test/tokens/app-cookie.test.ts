import request from 'supertest';
import { formIn, Visitor } from '../sso/visitor';
import { CALLBACK, openService, SHOP } from './service';

const MINUTE = 60_000;
const COOKIE = '__Host-cttm-token.avis';

/** A browser at an app behind a proxy, with a clock that the test moves. */
async function openApp({ accepts = true } = {}) {
  let ahead = 0;
  const service = await openService({ accepts, authority: { now: () => Date.now() + ahead } });
  const { origin, bob, engine } = service;
  const app = `${origin}/tenants/AVIS/app`;
  const host = { 'X-Cttm-Host': new URL(SHOP).host };
  const browser = new Visitor(host);
  const start = async (returnTo = '/') =>
    (await browser.send(`${app}/login?returnTo=${encodeURIComponent(returnTo)}`)).location!;
  async function finish(authorizeUrl: string) {
    let answer = await bob.send(authorizeUrl);
    if (!answer.location) answer = await bob.post(formIn(answer).action, { ...formIn(answer).fields, answer: 'allow' });
    return browser.send(answer.location!.replace(`${SHOP}/_cttm`, app));
  }
  const auth = '/tenants/AVIS/auth/discount';
  return {
    ...service,
    app,
    browser,
    start,
    finish,
    enter: async (returnTo?: string) => finish(await start(returnTo)),
    token: () => browser.cookies.get(COOKIE)!,
    call: async () => (await browser.send(origin + auth)).status,
    asCookie: (token: string, more = {}) =>
      request(origin)
        .get(auth)
        .set({ ...host, Cookie: `${COOKIE}=${token}`, ...more }),
    async wait(minutes: number) {
      ahead += minutes * MINUTE;
      await engine.refresh();
    },
  };
}

describe('renewal', () => {
  test('calls keep the cookie going until the sign-in ends, and each token lasts an hour', async () => {
    const { enter, token, call, asCookie, wait } = await openApp();
    await enter();
    const first = token();
    expect([await call(), token()]).toEqual([200, first]);
    for (let minutes = 50; minutes < 8 * 60; minutes += 50) {
      await wait(50);
      expect(await call()).toBe(200);
      await asCookie(first).expect(minutes < 60 ? 200 : 401);
    }
    await wait(30);
    expect(await call()).toBe(401);
  });

  test('no other token is renewed, nor one in a header or at another app', async () => {
    const { avis, enter, token, newCode, trade, asCookie, forward, wait } = await openApp();
    await avis.configure({ redirectUris: [CALLBACK, 'https://other.example/_cttm/callback'] });
    await enter();
    const clients = (await trade(await newCode())).body.access_token;
    await wait(50);
    for (const asking of [
      () => asCookie(clients),
      () => forward(token()),
      () => asCookie(token(), { 'X-Cttm-Host': 'other.example' }),
    ]) {
      expect((await asking().expect(200)).headers['set-cookie']).toBeUndefined();
    }
    await wait(10);
    await asCookie(clients).expect(401);
  });

  test.each(['the app', 'the service'])('logout at %s ends the predecessors too', async (where) => {
    const { origin, app, bob, browser, enter, token, call, forward, wait } = await openApp();
    await enter();
    const tokens = new Set([token()]);
    for (const minutes of [10, 10]) {
      await wait(minutes);
      await call();
      tokens.add(token());
    }
    expect(tokens.size).toBe(3);
    await (where === 'the app' ? browser.post(`${app}/logout`) : bob.post(`${origin}/sso/logout`));
    for (const each of tokens) await forward(each).expect(401);
  });

  test('a successor stays ended after its revoked predecessor would have expired', async () => {
    const { origin, enter, token, call, wait } = await openApp();
    await enter();
    const first = token();
    await wait(50);
    await call();
    await request(origin).post('/oauth/revoke').type('form').send({ token: first }).expect(200);
    for (const minutes of [0, 30, 1]) {
      await wait(minutes);
      expect(await call()).toBe(401);
    }
  });

  test.each([
    [true, false],
    [false, true],
  ])(
    'with no accepted trust left, it needs the user to have agreed (accepted at first: %s)',
    async (accepts, isRenewed) => {
      const { avis, utsa, enter, token, call, wait } = await openApp({ accepts });
      await enter();
      const first = token();
      if (accepts) {
        // Bob keeps the discount by a trust that UTSA has not answered.
        await avis.trust('UTSA', 'alpha');
        await avis.grant('discount%AVIS', { to: 'bob@UTSA' });
        await utsa.decline('AVIS', 'gamma');
      }
      await wait(10);
      expect([await call(), token() !== first]).toEqual([200, isRenewed]);
    },
  );
});

test('a finished sign-in that is repeated leads into the app, and keeps its token', async () => {
  const { start, finish, token } = await openApp();
  const authorizeUrl = await start('/cars');
  await finish(authorizeUrl);
  const first = token();
  expect([(await finish(authorizeUrl)).location, token()]).toEqual([`${SHOP}/`, first]);
});

test('a long link is kept whole, and past the limit or beside another it keeps its path', async () => {
  const { browser, enter, start, finish } = await openApp();
  const link = (length: number, letter = 'x') => '/cars?q='.padEnd(length, letter);
  for (const length of [1_000, 1_001, 2_500, 4_096])
    expect((await enter(link(length))).location).toBe(SHOP + link(length));
  for (const tooLong of [link(4_097), link(3_000, '&')]) expect((await enter(tooLong)).location).toBe(`${SHOP}/cars`);
  const tabs = [await start(link(2_000, 'a')), await start(link(2_000, 'b'))];
  expect((await finish(tabs[0]!)).location).toBe(`${SHOP}/cars`);
  expect((await finish(tabs[1]!)).location).toBe(SHOP + link(2_000, 'b'));
  expect([...browser.cookies.keys()]).toEqual([COOKIE]);
});

test('after signing out, only a registered app is offered as the way back', async () => {
  const { origin } = await openApp();
  const page = (redirect_uri: string) =>
    request(origin).get('/oauth/logout').query({ client_id: 'AVIS', redirect_uri });
  await page(CALLBACK).expect(200, /href="https:\/\/shop.avis.example\/_cttm\/login"/);
  expect((await page('https://other.example/_cttm/callback').expect(200)).text).not.toContain('href');
});

import { promisify } from 'node:util';
import { sessionStore, ssoRouter } from 'cttm/express';
import express from 'express';
import session from 'express-session';
import { Passport } from 'passport';
import request from 'supertest';
import { engineOf } from '../support/engine';
import { open, openExample, refusal } from '../support/example';
import { openSite, serve } from './app';
import { idIn, inMinutes, keysOf, messageIn, metadataOf } from './provider';
import { Visitor } from './visitor';

test.each(['user', 'tenant'])('a session ends with its %s, also when the name is created again', async (kind) => {
  const site = await openSite();
  const { visitor } = await site.signIn();
  if (kind === 'user') await site.utsa.remove('bob@UTSA');
  else await site.authority.deleteTenant('UTSA').then(() => site.authority.createTenant('UTSA'));
  expect(await site.who(visitor)).toBe('nobody');
  await site.utsa.create('bob@UTSA');
  expect(await site.who(visitor)).toBe('nobody');
});

test("a session ends at its maximum age, or sooner at the provider's word", async () => {
  let now = Date.now();
  const site = await openSite({ authority: { now: () => now }, router: { maxSessionAgeMs: 3_600_000 } });
  const visitors = [(await site.signIn()).visitor, (await site.signIn({ sessionEndsAt: inMinutes(30) })).visitor];
  const everyone = () => Promise.all(visitors.map(site.who));
  expect(await everyone()).toEqual(['bob@UTSA', 'bob@UTSA']);
  now += 3_599_999;
  expect(await everyone()).toEqual(['bob@UTSA', 'nobody']);
  now += 1;
  expect(await everyone()).toEqual(['nobody', 'nobody']);
});

test("signing in gives a new session id, and leaves the host's passport alone", async () => {
  const passport = new Passport();
  passport.serializeUser((user, done) => done(null, user));
  passport.deserializeUser((user, done) => done(null, user as object));
  const untouched: boolean[] = [];
  const site = await openSite({
    session: { saveUninitialized: true },
    host(app) {
      app.use(passport.session(), (req, res, next) => {
        const own = () => [req.user, (req as { _sessionManager?: object })._sessionManager];
        const before = own();
        res.on(
          'finish',
          () => req.baseUrl === '/sso' && untouched.push(own().every((each, at) => each === before[at])),
        );
        next();
      });
      app.get('/host/login', (req, res) => req.login({ name: 'robert' }, () => res.end()));
      app.get('/host/user', (req, res) => res.json(req.user));
    },
  });
  const [visitor, planter] = [new Visitor(), new Visitor()];
  await visitor.send(`${site.origin}/host/login`);
  planter.cookies.set('connect.sid', visitor.cookies.get('connect.sid')!);

  expect((await site.signIn({}, visitor)).page.text).toBe('bob@UTSA');
  expect(await site.who(planter)).toBe('nobody');
  await visitor.post(`${site.baseUrl}/logout`);
  expect((await visitor.send(`${site.origin}/host/user`)).text).toBe('{"name":"robert"}');
  expect(untouched).toEqual([true, true, true, true]);
  expect(Object.keys(jest.requireActual('passport')._strategies)).toEqual(['session']);
});

test('behind a proxy, URLs come from baseUrl and cookies are secure', async () => {
  const site = await openSite({
    router: { baseUrl: 'https://paas.example/sso/' },
    session: { proxy: true, cookie: { secure: true } },
  });
  const bob = new Visitor({ 'x-forwarded-proto': 'https', 'x-forwarded-host': 'other.example' });
  const { location, headers } = await bob.send(`${site.origin}/sso/UTSA/login`);
  expect(messageIn(location!)).toContain('"https://paas.example/sso/UTSA/saml/acs"');
  expect(headers.get('set-cookie')).toMatch(/^__Host-cttm\..*; HttpOnly; Secure; SameSite=Lax$/);
  expect((await site.deliver(bob, site.response({ requestId: idIn(messageIn(location!)) }))).text).toBe('bob@UTSA');
});

test('while the records are out of reach, those who are signed in go on, and a new sign-in gets 503', async () => {
  const site = await openSite();
  const { visitor } = await site.signIn();
  const read = jest.spyOn(site.engine.records, 'get').mockRejectedValue(new Error());
  jest.spyOn(site.engine.records, 'increment').mockRejectedValue(new Error());
  expect((await visitor.send(`${site.origin}/library`)).status).toBe(200);
  expect(read).not.toHaveBeenCalled();
  expect((await visitor.send(`${site.baseUrl}/UTSA/login`)).status).toBe(503);
});

test('a process that cannot learn of logouts lets nobody in, though it can read the log', async () => {
  const site = await openSite({ authority: { maxStalenessMs: 0 } });
  const { visitor } = await site.signIn();
  jest.spyOn(site.engine.store.bulletin, 'head').mockRejectedValue(new Error());
  expect((await visitor.send(`${site.origin}/library`)).status).toBe(503);
  expect(site.served).toEqual([]);
});

describe('attempts', () => {
  const from = (address: string) => new Visitor({ 'x-forwarded-for': address });

  test('are limited for one address at one tenant, for a minute', async () => {
    let now = 0;
    const host = (app) => app.set('trust proxy', 1);
    const site = await openSite({ authority: { now: () => now }, router: { attemptsPerMinute: 2 }, host });
    await site.avis.configureSso({ saml: { metadata: site.metadata } });
    const start = async (address: string, tenant = 'UTSA') =>
      (await from(address).send(`${site.baseUrl}/${tenant}/login`)).status;
    const answer = async () => (await site.post(from('192.0.2.1'), 'junk')).status;
    expect([await start('2001:db8::1'), await start('2001:db8::2'), await start('2001:db8::3')]).toEqual([
      302, 302, 429,
    ]);
    expect([await answer(), await answer(), await answer()]).toEqual([400, 400, 429]);
    expect([await start('2001:db8:1::1'), await start('2001:db8::1', 'AVIS')]).toEqual([302, 302]);
    now += 60_000;
    expect(await start('2001:db8::1')).toBe(302);
  });

  test('are not set free by a header that the client chose', async () => {
    const site = await openSite({ authority: { now: () => 0 }, router: { attemptsPerMinute: 1 } });
    const start = async (address: string) => (await from(address).send(`${site.baseUrl}/UTSA/login`)).status;
    expect([await start('192.0.2.1'), await start('192.0.2.2')]).toEqual([302, 429]);
  });

  test('that succeed do not use up the limit', async () => {
    const site = await openSite({ authority: { now: () => 0 }, router: { attemptsPerMinute: 2 } });
    for (let count = 0; count < 6; count++) expect((await site.signIn()).page.text).toBe('bob@UTSA');
  });
});

describe('sessionStore', () => {
  const lasting = (ms: number) => ({ cookie: { originalMaxAge: ms, expires: new Date(Date.now() + ms) } });

  test('shares sessions between apps, under keys that do not give their ids away', async () => {
    const { authority, utsa } = await openExample();
    await utsa.configureSso({ saml: { metadata: metadataOf([await keysOf('idp')]) } });
    const written = jest.spyOn(engineOf(authority).records, 'set');
    const one = await serve(authority, { session: { store: sessionStore(authority) } });
    const two = await serve(authority, { session: { store: sessionStore(authority) } });
    const { visitor } = await one.signIn();
    expect(await two.who(visitor)).toBe('bob@UTSA');
    const id = /^s:([^.]+)/.exec(decodeURIComponent(visitor.cookies.get('connect.sid')!))![1]!;
    expect(JSON.stringify(written.mock.calls)).not.toContain(id);
  });

  test('reads once for a request', async () => {
    const { authority, utsa } = await openExample();
    await utsa.configureSso({ saml: { metadata: metadataOf([await keysOf('idp')]) } });
    const site = await serve(authority, { session: { store: sessionStore(authority) } });
    const { visitor } = await site.signIn();
    const read = jest.spyOn(engineOf(authority).records, 'get');
    expect([await site.who(visitor), await site.who(visitor)]).toEqual(['bob@UTSA', 'bob@UTSA']);
    expect(read).toHaveBeenCalledTimes(2);
  });

  test('prolongs a session that is in use, and none that has ended', async () => {
    const authority = await open();
    const store = sessionStore(authority);
    const call = (name: 'get' | 'set' | 'touch' | 'destroy', ...args: unknown[]) =>
      promisify(store[name] as (...args: unknown[]) => void).call(store, 'id', ...args);
    const replaced = jest.spyOn(engineOf(authority).records, 'replace');
    await call('set', { ...lasting(3_600_000), cart: 1 });
    await call('touch', lasting(3_600_000));
    await call('touch', lasting(7_200_000));
    expect(replaced.mock.calls).toEqual([
      [expect.any(String), expect.stringContaining('cart'), expect.closeTo(7_200_000, -5)],
    ]);
    await call('destroy');
    await call('touch', lasting(9_000_000));
    expect(await call('get')).toBeUndefined();
  });
});

describe('set-up', () => {
  const baseUrl = 'https://paas.example/sso';

  test.each([
    [undefined, 'baseUrl must be'],
    [{ baseUrl: '/sso' }, 'baseUrl must be'],
    [{ baseUrl: `${baseUrl}?a` }, 'baseUrl must be'],
    [{ baseUrl, defaultReturnTo: '//other.example' }, 'defaultReturnTo must be'],
    [{ baseUrl, maxSessionAgeMs: 0 }, 'maxSessionAgeMs must be'],
    [{ baseUrl, maxAge: 1 }, 'is not an option of ssoRouter'],
  ])('refuses %j', async (options, message) => {
    const authority = await open();
    expect(() => ssoRouter(authority, options as never)).toThrow(expect.objectContaining(refusal('invalid', message)));
  });

  test('says so when express-session is missing, and lets other paths through', async () => {
    const { authority } = await openSite();
    const app = express().use(
      '/sso',
      ssoRouter(authority, { baseUrl }),
      session({ secret: 'late', resave: false, saveUninitialized: false }),
    );
    expect((await request(app).get('/sso/UTSA/login').expect(500)).text).toContain('needs express-session');
    await request(app).get('/sso/other').expect(404);
  });
});

import type { RequestListener } from 'node:http';
import { inspect } from 'node:util';
import { type ClientOptions, createClient } from 'cttm';
import { createGuard, type GuardOptions } from 'cttm/express';
import express from 'express';
import express4 from 'express4';
import request from 'supertest';
import { listen } from '../support/listen';
import { appKey, openService, OPERATOR_KEY } from '../decisions/support';
import { refusal } from '../support/example';
import { freePort } from '../support/scratch';

function appOn(options: ClientOptions, guardOptions?: GuardOptions, host = express) {
  const client = createClient({ timeoutMs: 30_000, ...options });
  const guard = createGuard(client, { user: (req) => req.get('x-user'), ...guardOptions });
  const handler = jest.fn((req, res) => res.json({ user: req.access?.user }));
  const app = host();
  app.get('/discount', guard.require('discount%AVIS'), handler);
  app.get('/both', guard.require('discount%AVIS', 'refund%AVIS'), handler);
  app.get('/either', guard.any('refund%AVIS', 'discount%AVIS'), handler);
  app.get('/at/:tenant', guard.any('discount%:tenant', 'library%:tenant'), handler);
  app.get(
    '/named',
    guard.require((req) => String(req.query.name)),
    handler,
  );
  app.get('/open', guard.identify(), async (req, res) => res.json([(await req.access?.can('discount%AVIS')) ?? null]));
  const get = (path: string, user = 'bob@UTSA') => request(app).get(path).set('x-user', user);
  return { client, guard, handler, get };
}

describe.each([
  ['Express 5', express],
  ['Express 4', express4],
])('in %s', (_, host) => {
  test('it guards routes as a local guard does, and keeps no answer', async () => {
    const { url, key, avis } = await openService();
    const { get, handler } = appOn({ url, key, tenant: 'avis' }, {}, host);
    for (const path of ['/discount', '/either', '/at/AVIS', '/named?name=discount%25AVIS']) {
      await get(path).expect(200, { user: 'bob@UTSA' });
    }
    await get('/open').expect(200, [true]);
    await get('/open', 'carol@UTSA').expect(200, [false]);
    await get('/open', '').expect(200, [null]);

    handler.mockClear();
    expect((await get('/both').expect(403)).body).toMatchObject({
      code: 'forbidden',
      detail: 'This needs refund%AVIS.',
    });
    for (const path of ['/at/UTSA', '/at/x%25AVIS', '/named?name=discount%23AVIS', '/named?name=discount%25..']) {
      await get(path).expect(403);
    }
    for (const name of ['carol@UTSA', 'bob#UTSA', 'bob']) await get('/discount', name).expect(403);
    await get('/discount', '').expect(401);
    await avis.untrust('UTSA', 'gamma');
    await get('/discount').expect(403);
    expect(handler).not.toHaveBeenCalled();
  });
});

test('loginUrl, onDenied and the decision event work', async () => {
  const { url, key } = await openService();
  const { get, client } = appOn(
    { url, key },
    { loginUrl: '/login', onDenied: (_req, res, denial) => res.json(denial) },
  );
  const heard = jest.fn();
  client.on('decision', heard);
  await get('/discount', '').accept('html').expect('Location', '/login?returnTo=%2Fdiscount');
  await get('/discount', 'ann@AVIS').expect(403, { user: 'ann@AVIS', permissions: ['discount%AVIS'] });
  expect(heard).toHaveBeenLastCalledWith(expect.objectContaining({ user: 'ann@AVIS', allowed: false }));
});

test("an end user's key counts, with its limits, and a bad one is nobody", async () => {
  const { url, key, utsa } = await openService();
  const { get, handler } = appOn({ url, key });
  await utsa.create('club#UTSA');
  await utsa.grant('club#UTSA', { to: 'bob@UTSA' });
  const [whole, limited] = [await utsa.issueKey('bob@UTSA'), await utsa.issueKey('bob@UTSA', { roles: ['club#UTSA'] })];
  const withKey = (token: string) => get('/discount').set('X-Auth-Token', token);
  await withKey(whole.key).expect(200, { user: 'bob@UTSA' });
  await withKey("the host's own").expect(200);

  handler.mockClear();
  await withKey(limited.key).expect(403);
  await utsa.revokeKey(whole.id);
  for (const token of [whole.key, 'cttm_', 'cttm_ é']) await withKey(token).expect(401);
  expect(handler).not.toHaveBeenCalled();
});

test('a session is nobody, since it cannot be confirmed', async () => {
  const { url, key } = await openService();
  const handler = jest.fn();
  const app = express().use((req, _res, next) => {
    Object.assign(req, { session: { cttm: { user: 'bob@UTSA', born: 1 } } });
    next();
  });
  app.get('/', createGuard(createClient({ url, key })).require('discount%AVIS'), handler);
  await request(app).get('/').expect(401);
  expect(handler).not.toHaveBeenCalled();
});

test('a client with no tenant asks wherever its key may', async () => {
  const { url } = await openService();
  const { get, client } = appOn({ url, key: OPERATOR_KEY });
  await get('/at/UTSA').expect(200);
  await get('/at/NONE').expect(403);
  expect(await client.check('bob@UTSA', 'library%UTSA')).toBe(true);
  expect(await client.check(undefined as never, 7 as never)).toBe(false);
  const check = client.check as (...args: unknown[]) => unknown;
  await expect(check('bob@UTSA', 'library%UTSA', { roles: [] })).rejects.toMatchObject(
    refusal('invalid', '"roles" is not an option'),
  );
});

describe('it fails closed', () => {
  const KEY = 'cttm_a-secret';
  async function expectClosed(options: ClientOptions, words: RegExp) {
    const { get, handler, client } = appOn(options);
    const errors: Error[] = [];
    client.on('error', (error) => errors.push(error));
    const { body, text } = await get('/either').expect(503);
    expect(body).toMatchObject({ code: 'unavailable', detail: expect.stringMatching(words) });
    await expect(client.check('bob@UTSA', 'discount%AVIS')).rejects.toMatchObject(refusal('unavailable', words));
    expect(handler).not.toHaveBeenCalled();
    expect(errors).toHaveLength(2);
    expect(text + inspect([client, errors], { depth: null, showHidden: true })).not.toContain(options.key);
  }
  const yes = { decision: true };

  test.each([
    ['text', 'True'],
    ['null', 'null'],
    ['nothing', ''],
    ['a single decision', JSON.stringify(yes)],
    ['too few decisions', JSON.stringify({ evaluations: [] })],
    ['too many decisions', JSON.stringify({ evaluations: [yes, yes, yes] })],
    ['a decision that is text', JSON.stringify({ evaluations: [yes, { decision: 'false' }] })],
    ['a missing decision', JSON.stringify({ evaluations: [yes, null] })],
    ['an endless answer', JSON.stringify({ evaluations: [yes, yes] }) + ' '.repeat(2 ** 20)],
  ])('on %s', async (_, body) =>
    expectClosed({ url: await listen((_req, res) => res.end(body)), key: KEY }, /cannot be read/),
  );

  test.each<[string, RequestListener, RegExp, number?]>([
    ['silence', () => {}, /not answered in 50 ms/, 50],
    ['a body that stalls', (_req, res) => res.write('{"evaluations":['), /not answered in 50 ms/, 50],
    ['a dropped connection', (req) => req.socket.destroy(), /cannot be reached/],
    ['an echo', (req) => req.socket.end(req.headers.authorization!), /cannot be reached/],
    ['a 500', (_req, res) => res.writeHead(500).end(JSON.stringify({ evaluations: [yes, yes] })), /status 500/],
  ])('on %s', async (...[, server, words, timeoutMs]) =>
    expectClosed({ url: await listen(server), key: KEY, timeoutMs: timeoutMs ?? 30_000 }, words),
  );

  test('on a redirect, which it does not follow', async () => {
    const elsewhere = jest.fn();
    const location = await listen(elsewhere);
    await expectClosed(
      { url: await listen((_req, res) => res.writeHead(307, { location }).end()), key: KEY },
      /redirect/,
    );
    expect(elsewhere).not.toHaveBeenCalled();
  });

  test("on a wrong key, another tenant's key, a wrong path and a service that is down", async () => {
    const { url, key, utsa } = await openService();
    await expectClosed({ url, key: KEY }, /refused this app's key/);
    await expectClosed({ url, key: (await appKey(utsa)).key }, /needs tenant.check/);
    await expectClosed({ url: `${url}/other`, key }, /status 404/);
    await expectClosed({ url: `http://127.0.0.1:${await freePort()}`, key }, /cannot be reached/);
  });

  test("when it cannot learn whose key an end user's is", async () => {
    const { get, handler } = appOn({ url: await listen((_req, res) => res.end('{"user":"bob@UTSA"}')), key: KEY });
    await get('/discount').set('X-Auth-Token', 'cttm_other').expect(503);
    expect(handler).not.toHaveBeenCalled();
  });
});

describe('at set-up', () => {
  const valid = { url: 'https://authz.example', key: 'cttm_key' };
  test.each([
    [{ url: undefined }, 'url must be'],
    [{ url: 'authz.example:8080' }, 'url must be'],
    [{ url: 'https://a:secret@authz.example' }, /^(?!.*secret)url must be/],
    [{ key: undefined }, 'key must be'],
    [{ key: 'secret\n' }, /^(?!.*secret)key must be/],
    [{ tenant: 'a/b' }, "not a tenant's name"],
    [{ timeoutMs: 0 }, 'timeoutMs must be'],
    [{ timeout: 5 }, 'is not an option'],
  ])('%j is refused', (options, message) => {
    const error = expect.objectContaining(refusal('invalid', message));
    expect(() => createClient({ ...valid, ...options } as ClientOptions)).toThrow(error);
  });

  test("another tenant's permission is refused", () => {
    const { guard } = appOn({ ...valid, tenant: 'AVIS' });
    const error = expect.objectContaining(refusal('invalid', 'asks for AVIS, so it cannot check library%UTSA'));
    expect(() => guard.any('discount%AVIS', 'library%UTSA')).toThrow(error);
  });
});

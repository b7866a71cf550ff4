import { createClient, roleOn } from 'cttm';
import { createGuard, decisionRouter } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { OPERATOR_KEY } from '../decisions/support';
import { open } from '../support/example';
import { listen } from '../support/listen';
import { scratchFolder } from '../support/scratch';
import { docIn, ON_12, openBuilder } from './support';

const user = (req) => req.get('x-user');
const DOCS = { in12: docIn(12), in13: docIn(13), foreign: docIn(12, { tenant: 'sparks' }), list: [] };
const findDoc = (req) => DOCS[req.params.id];

/** Sam has project 12 by a share, and Ann all of acme. Bob has nothing. */
async function setUp(isRemote = false) {
  const builder = await openBuilder();
  await builder.shareWithCrew();
  await builder.acme.grant('viewer#acme', { to: 'ann@acme' });
  const url = await listen(express().use(decisionRouter(builder.authority, { operatorKey: OPERATOR_KEY })));
  const source = isRemote ? createClient({ url, key: OPERATOR_KEY, timeoutMs: 30_000 }) : builder.authority;
  const [app, guard] = [express(), createGuard(source, { user })];
  const handler = jest.fn((_req, res) => res.json({}));
  const get = (path: string, who = 'sam@sparks') => request(app).get(path).set('x-user', who);
  return { ...builder, url, app, guard, handler, get };
}

describe.each([
  ['a guard', false],
  ['a remote guard', true],
])('%s', (_, isRemote) => {
  test('with some lets in whoever holds the permission for a resource', async () => {
    const { app, guard, handler, get, acme } = await setUp(isRemote);
    app.get('/:tenant/docs', guard.require('doc.read%:tenant', { some: true }), handler);
    app.get('/:tenant/all', guard.require('doc.read%:tenant', { some: false }), handler);
    app.get('/:tenant/both', guard.require('doc.read%:tenant', 'billing%:tenant', { some: true }), handler);
    await get('/acme/docs', 'bob@acme').expect(403);
    for (const path of ['/sparks/docs', '/acme/all', '/acme/both']) await get(path).expect(403);
    expect(handler).not.toHaveBeenCalled();
    for (const who of ['sam@sparks', 'ann@acme']) await get('/acme/docs', who).expect(200);
    await acme.unshare(ON_12, { with: 'sparks' });
    await get('/acme/docs').expect(403);
    expect(handler).toHaveBeenCalledTimes(2);
  });

  test('reads a resource as its type, and tests its tenant', async () => {
    const { app, guard, handler, get } = await setUp(isRemote);
    app.get('/:tenant/docs/:id', guard.require('doc.read%:tenant', { resource: findDoc }), handler);
    for (const id of ['in13', 'foreign', 'list']) await get(`/acme/docs/${id}`).expect(403);
    for (const id of ['foreign', 'list']) await get(`/acme/docs/${id}`, 'ann@acme').expect(403);
    await get('/acme/docs/none').expect(404);
    await get('/acme/docs/none', 'bob@acme').expect(403);
    expect(handler).not.toHaveBeenCalled();
    await get('/ACME/docs/in12').expect(200);
  });

  test('denies a resource that is null', async () => {
    const { app, guard, get } = await setUp(isRemote);
    app.get('/', guard.identify(), async (req, res) =>
      res.json(await req.access.can('doc.read%acme', { resource: null })),
    );
    await get('/', 'ann@acme').expect(200, 'false');
  });

  test('passes no resource to permissions of two types', async () => {
    const { app, guard, handler, get } = await setUp(isRemote);
    const resource = () => docIn(13, { _id: 12 });
    app.get(
      '/',
      guard.any('doc.read%acme', () => 'project.read%acme', { resource }),
      handler,
    );
    await get('/').expect(500, /permissions about doc and project/);
    expect(handler).not.toHaveBeenCalled();
  });
});

test('a guard that cannot be right is refused when its route is set up', async () => {
  const { guard } = await setUp();
  expect(() => guard.any('doc.read%:tenant', 'project.read%acme', { resource: findDoc })).toThrow('doc and project');
  expect(() => guard.require('doc.read%acme', { resource: findDoc, some: true })).toThrow('not both');
  expect(() => guard.require('doc.read%acme', { some: 'false' as never })).toThrow('some');
  expect(() => guard.require('doc.read%acme', 'billing%acme', { resource: findDoc })).not.toThrow();
});

test('forward auth takes no role on a resource for the whole role, and says why', async () => {
  const { url, acme, sparks } = await setUp();
  const ask = ({ key }) => request(url).get('/tenants/acme/auth/doc.read').auth(key, { type: 'bearer' });
  await ask(await sparks.issueKey('sam@sparks')).expect(403, /for every doc, since a proxy passes no resource/);
  await ask(await acme.issueKey('ann@acme')).expect(200);
});

describe('on demand, a list for all tenants', () => {
  const REACH = [
    { tenant: 'acme', all: false, ids: { project: ['12'] }, conditional: false },
    { tenant: 'bolt', all: false, ids: { doc: ['aB3x'] }, conditional: false },
  ];
  async function coldApp() {
    const store = scratchFolder();
    const { authority, shareWithCrew } = await openBuilder({ store });
    await shareWithCrew();
    await (await authority.createTenant('bolt')).grant(roleOn('viewer#bolt', 'doc', 'aB3x'), { to: 'sam@sparks' });
    const filter = (await authority.accessOf('sam@sparks')).filter('doc.read');
    await authority.close();
    const guard = createGuard(await open({ store, onDemand: true }), { user });
    const list = (req, res) => res.json({ reach: req.access.reach('doc.read'), filter: req.access.filter('doc.read') });
    const app = express().get('/docs', guard.identify(), list).get('/:tenant/docs', guard.identify(), list);
    const get = (path: string) => request(app).get(path).set('x-user', 'sam@sparks');
    return { get, whole: JSON.parse(JSON.stringify({ reach: REACH, filter })) };
  }

  test('is whole at the first request after identify', async () => {
    const { get, whole } = await coldApp();
    await get('/docs').expect(200, whole);
  });

  test("is whole or refused on one tenant's route, and whole at the next request", async () => {
    const { get, whole } = await coldApp();
    const first = await get('/sparks/docs');
    expect(first.status === 503 ? whole : first.body).toEqual(whole);
    await get('/sparks/docs').expect(200, whole);
  });
});

// A route's resource and context, which a local and a remote guard must treat alike.
import { createClient } from 'cttm';
import { createGuard, decisionRouter } from 'cttm/express';
import express5 from 'express';
import express4 from 'express4';
import mongoose, { type Connection, Schema, Types } from 'mongoose';
import request from 'supertest';
import { OPERATOR_KEY } from '../decisions/support';
import { openExample } from '../support/example';
import { listen } from '../support/listen';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';

const GUARDS = [
  ['a guard on Express 5', express5, false],
  ['a guard on Express 4', express4, false],
  ['a remote guard on Express 5', express5, true],
  ['a remote guard on Express 4', express4, true],
] as const;

const DOCS = { anns: { owner: 'ann@AVIS' }, bobs: { owner: 'bob@UTSA' } };

/** Ann and Bob are customers, who may `edit` under a condition. Carol is none. */
async function setUp(express, isRemote: boolean, when: string, options = {}) {
  const example = await openExample();
  const { authority, avis } = example;
  await example.shareDiscount();
  await avis.create('edit%AVIS');
  await avis.grant('edit%AVIS', { to: 'customer#AVIS', when });
  await avis.grant('customer#AVIS', { to: 'ann@AVIS' });
  const url = isRemote && (await listen(express5().use(decisionRouter(authority, { operatorKey: OPERATOR_KEY }))));
  const source = url ? createClient({ url, key: OPERATOR_KEY, timeoutMs: 30_000 }) : authority;
  const guard = createGuard(source, { user: (req) => req.get('x-user'), ...options });
  const app = express();
  const handler = jest.fn((req, res) => res.json({ tenant: req.access.tenant, resource: req.access.resource }));
  const find = jest.fn(async (req) => DOCS[req.params.id]);
  app.get('/:tenant/docs/:id', guard.require('edit%:tenant', { resource: find }), handler);
  const get = (path: string, user = 'bob@UTSA') => request(app).get(path).set('x-user', user);
  return { ...example, guard, app, handler, find, get };
}

describe.each(GUARDS)('%s', (_, express, isRemote) => {
  test('lets in the owner alone, and answers 404 where there is nothing', async () => {
    const { get, handler } = await setUp(express, isRemote, 'resource.owner == user.name');
    await get('/AVIS/docs/anns').expect(403);
    expect((await get('/AVIS/docs/none').expect(404)).body.code).toBe('not_found');
    await get('/AVIS/docs/none')
      .accept('html')
      .expect(404, /Not found/);
    expect(handler).not.toHaveBeenCalled();
    await get('/avis/docs/bobs', 'BOB@utsa').expect(200, { tenant: 'AVIS', resource: DOCS.bobs });
  });

  test('loads nothing for a user whom no resource could allow', async () => {
    const when = 'context.mfa && resource.owner == user.name';
    const context = jest.fn(async (req) => ({ mfa: req.query.mfa === 'yes' }));
    const { get, find, handler, avis, utsa } = await setUp(express, isRemote, when, { context });
    await get('/AVIS/docs/bobs?mfa=yes', '').expect(401);
    expect(context).not.toHaveBeenCalled();
    for (const id of ['bobs', 'none']) {
      await get(`/AVIS/docs/${id}?mfa=yes`, 'carol@UTSA').expect(403);
      await get(`/HERTZ/docs/${id}?mfa=yes`).expect(403);
      await get(`/AVIS/docs/${id}`).expect(403);
    }
    // UTSA's attributes are unknown inside AVIS, and UTSA's own condition never sees AVIS's resource.
    await avis.grant('edit%AVIS', { to: 'customer#AVIS', when: 'resource.owner == user.attributes.email' });
    await get('/AVIS/docs/none').expect(403);
    await avis.grant('edit%AVIS', { to: 'customer#AVIS', when });
    await utsa.grant('customer#AVIS', { to: 'student#UTSA', when: 'has(resource.owner)' });
    await get('/AVIS/docs/none?mfa=yes').expect(403);
    expect([find.mock.calls, handler.mock.calls]).toEqual([[], []]);

    await utsa.grant('customer#AVIS', { to: 'student#UTSA', when: 'true' });
    await get('/AVIS/docs/bobs?mfa=yes').expect(200);
    expect(find).toHaveBeenCalledTimes(1);
  });

  test('decides again after the load, and keeps to the roles of a key', async () => {
    const { get, find, handler, avis, utsa } = await setUp(express, isRemote, 'resource.owner == user.name');
    const withKey = async (roles: string[]) =>
      (await get('/AVIS/docs/bobs', '').set('x-auth-token', (await utsa.issueKey('bob@UTSA', { roles })).key)).status;
    await utsa.create('staff#UTSA');
    await utsa.grant('staff#UTSA', { to: 'bob@UTSA' });
    expect([await withKey(['staff#UTSA']), find.mock.calls.length]).toEqual([403, 0]);
    expect(await withKey(['student#UTSA'])).toBe(200);

    find.mockImplementationOnce(async () => {
      await avis.untrust('UTSA', 'gamma');
      return DOCS.bobs;
    });
    await get('/AVIS/docs/bobs').expect(403);
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test("`any` needs one permission and `require` all, and a route's context replaces the guard's", async () => {
    const context = () => ({ mfa: true });
    const { app, guard, get, find, handler } = await setUp(express, isRemote, 'context.mfa', { context });
    app.get('/all/:id', guard.require('edit%AVIS', 'refund%AVIS', { resource: find }), handler);
    app.get('/any/:id', guard.any('refund%AVIS', 'edit%AVIS', { resource: find }), handler);
    app.get('/own', guard.require('edit%AVIS', { context: () => ({}) }), handler);
    await get('/all/bobs').expect(403);
    await get('/own').expect(403);
    expect([find.mock.calls, handler.mock.calls]).toEqual([[], []]);
    await get('/any/bobs').expect(200);
  });

  test('what was not passed is unknown, and a failure goes to the error handler', async () => {
    const { app, guard, get, handler } = await setUp(express, isRemote, '!has(resource.locked) && !has(context.risk)');
    const [empty, fail] = [() => ({}), () => Promise.reject(new Error('The database is down.'))];
    const routes = {
      both: { resource: empty, context: empty },
      resource: { resource: empty },
      context: { context: empty },
      failing: { resource: fail, context: empty },
      text: { resource: () => 'doc', context: empty },
    };
    for (const [path, options] of Object.entries(routes))
      app.get(`/${path}`, guard.require('edit%AVIS', options), handler);
    app.use((error, _req, res, _next) => res.status(500).send(error.message));
    await get('/resource').expect(403);
    await get('/context').expect(403);
    await get('/failing').expect(500, 'The database is down.');
    await get('/text').expect(500, 'resource must be an object, not "doc".');
    expect(handler).not.toHaveBeenCalled();
    await get('/both').expect(200);
  });

  test("req.access.tenant is the route's, or else that of the last guard's permissions", async () => {
    const { app, guard, get, handler } = await setUp(express, isRemote, 'true');
    const library = guard.require('library%utsa');
    app.get('/fixed', guard.require('edit%avis'), handler);
    app.get('/two', guard.require('edit%AVIS', 'library%UTSA'), handler);
    app.get('/in-turn', library, guard.require('edit%AVIS'), handler);
    app.use('/org/:org', guard.require('edit%:org'), express.Router().get('/', library, handler));
    for (const path of ['/fixed', '/in-turn', '/org/avis']) await get(path).expect(200, { tenant: 'AVIS' });
    await get('/two').expect(200, {});
  });
});

describeWith([MONGO], 'with Mongoose', () => {
  const server = useMongo();
  let connection: Connection;
  beforeAll(async () => void (connection = await mongoose.createConnection(server.freshUrl()).asPromise()));
  afterAll(() => connection?.close());
  const schema = new Schema({ team: Schema.ObjectId, closesAt: Date, pin: { type: String, select: false } });

  test.each(GUARDS)('%s reads documents, ObjectIds and Dates as they come', async (_, express, isRemote) => {
    const Doc = connection.model('Doc', schema);
    const [team, soon] = [new Types.ObjectId(), new Date(Date.now() + 3_600_000)];
    const [open, closed, others] = await Doc.create([
      { team, closesAt: soon, pin: '1' },
      { team, closesAt: new Date(0) },
      { team: new Types.ObjectId(), closesAt: soon },
    ]);
    const when = 'resource.team == context.team && resource.closesAt > now';
    const { app, guard, get, handler, avis } = await setUp(express, isRemote, when, { context: () => ({ team }) });
    app.get('/full/:id', guard.require('edit%AVIS', { resource: (req) => Doc.findById(req.params.id) }), handler);
    app.get(
      '/lean/:id',
      guard.require('edit%AVIS', { resource: (req) => Doc.findById(req.params.id).lean() }),
      handler,
    );

    for (const path of ['/full', '/lean']) {
      handler.mockClear();
      for (const { id } of [closed, others]) await get(`${path}/${id}`).expect(403);
      for (const id of [team, 'no-object-id']) await get(`${path}/${id}`).expect(404);
      expect(handler).not.toHaveBeenCalled();
      expect((await get(`${path}/${open.id}`).expect(200)).body.resource._id).toBe(open.id);
    }
    await avis.grant('edit%AVIS', { to: 'customer#AVIS', when: '!has(resource.pin)' });
    await get(`/full/${open.id}`).expect(403);
  });
});

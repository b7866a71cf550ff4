// The levels of AuthZEN's certification scenario, on the names that it requires, over HTTPS.
import { once } from 'node:events';
import { createServer, type Server } from 'node:https';
import type { AddressInfo } from 'node:net';
import { type Authority, openAuthority } from 'cttm';
import { decisionRouter } from 'cttm/express';
import express from 'express';
import { generate } from 'selfsigned';
import request from 'supertest';
import { appKey, give, user } from './support';

let authority: Authority, server: Server, origin: string, key: string, ca: string;

beforeAll(async () => {
  authority = await openAuthority();
  const acme = await authority.createTenant('ACME');
  for (const name of ['alice@ACME', 'bob@ACME', 'read:record:record-2%ACME']) await acme.create(name);
  for (const name of ['write:record%ACME', 'delete:record%ACME']) await acme.create(name);
  await acme.updateUser('bob@ACME', { attributes: { role: 'admin' } });
  await acme.grant('delete:record%ACME', { to: 'alice@ACME', when: 'context.action.soft' });
  await acme.grant('write:record%ACME', {
    to: 'tenant.everyone#ACME',
    when: 'context.subject.role == "admin" || user.attributes.role == "admin" && resource.status == "archived"',
  });
  await give(acme, 'alice@ACME', 'read:record:record-1%ACME', 'write:record:record-1%ACME');
  await acme.grant('write:record:record-1%ACME', {
    to: 'alice@ACME',
    when: '!has(resource.status) || resource.status != "archived"',
  });
  await give(acme, 'bob@ACME', 'read:record%ACME');
  ({ key } = await appKey(acme));
  const pems = await generate([{ name: 'commonName', value: 'localhost' }], {
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  ca = pems.cert;
  server = createServer({ key: pems.private, cert: ca }, express().use(decisionRouter(authority)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  origin = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
});
afterAll(async () => {
  server.close().closeAllConnections();
  await authority.close();
});

const post = (endpoint: string) =>
  request(origin).post(`/tenants/ACME/access/v1/${endpoint}`).ca(ca).auth(key, { type: 'bearer' });
const answer = async (endpoint: string, body: object) =>
  (await post(endpoint).send(body).expect(200).expect('Content-Type', 'application/json')).body;

const [alice, bob] = [user('alice'), user('bob')];
const [read, write] = [{ name: 'read' }, { name: 'write' }];
const [first, second] = ['record-1', 'record-2'].map((id) => ({ type: 'record', id }));
const permitted = { subject: alice, action: read, resource: first };
const context = { channel: 'web' };
const decisions = (...values: boolean[]) => ({ evaluations: values.map((decision) => ({ decision })) });

const VALID: Record<string, object> = {
  evaluation: permitted,
  evaluations: permitted,
  'search/subject': { ...permitted, subject: { type: 'user' } },
  'search/resource': { ...permitted, resource: { type: 'record' } },
  'search/action': { subject: alice, resource: first },
};

describe.each(Object.entries(VALID))('at every level: %s', (endpoint, valid) => {
  test('context, unknown fields and repetition change nothing', async () => {
    const plain = await answer(endpoint, valid);
    for (const more of [{}, { context }, { later: { on: 1 } }]) {
      expect(await answer(endpoint, { ...valid, ...more })).toEqual(plain);
    }
  });

  test('each required field is required, and must have its type', async () => {
    for (const [name, entity] of Object.entries(valid)) {
      const sendAs = (value: unknown) => post(endpoint).send({ ...valid, [name]: value });
      await sendAs(undefined).expect(400, `${name} is missing.`);
      await sendAs('text').expect(400, `${name} must be an object, not "text".`);
      await sendAs({ ...entity, properties: [] }).expect(400, `${name}.properties must be an object, not a list.`);
      for (const field of Object.keys(entity)) {
        await sendAs({ ...entity, [field]: undefined }).expect(400, `${name}.${field} is missing.`);
        await sendAs({ ...entity, [field]: 5 }).expect(400, `${name}.${field} must be a string, not 5.`);
      }
    }
  });

  test('a body that is no JSON object is a 400', async () => {
    await post(endpoint).type('text').send(JSON.stringify(valid)).expect(400, 'Content-Type must be application/json.');
    await post(endpoint).type('json').send('{"subject":').expect(400, 'The body must be valid JSON.');
    await post(endpoint)
      .type('json')
      .send('')
      .expect(400, /^The body must be/);
    await post(endpoint).type('json').send('[]').expect(400, 'The body must be a JSON object.');
  });

  test('X-Request-ID comes back, with an answer and with a refusal', async () => {
    await post(endpoint).set('X-Request-ID', 'a b/1').send(valid).expect(200).expect('X-Request-ID', 'a b/1');
    await post(endpoint).set('X-Request-ID', 'a b/2').send({}).expect(400).expect('X-Request-ID', 'a b/2');
  });
});

describe('Basic Core', () => {
  test.each([
    [alice, read, true],
    [alice, write, true],
    [bob, read, true],
    [bob, write, false],
  ])('%j, %j: %s', async (subject, action, decision) => {
    expect(await answer('evaluation', { subject, action, resource: first })).toEqual({ decision });
  });

  test('properties are accepted on each entity', async () => {
    const adorned = Object.entries(permitted).map(([name, entity]) => [name, { ...entity, properties: { size: 2 } }]);
    expect(await answer('evaluation', Object.fromEntries(adorned))).toEqual({ decision: true });
  });
});

describe('Batch Core', () => {
  test.each([
    ['resources', { subject: alice, action: read, context }, [{ resource: first }, { resource: second, context: {} }]],
    ['actions', { subject: bob, resource: first }, [{ action: read }, { action: write }]],
    ['whole requests', {}, [permitted, { subject: bob, action: write, resource: first }]],
    ['overrides', permitted, [{}, { resource: second }]],
  ])('a batch of %s is answered in order', async (_, defaults, evaluations) => {
    expect(await answer('evaluations', { ...defaults, evaluations })).toEqual(decisions(true, false));
  });

  test('an incomplete item is denied alone', async () => {
    const options = { evaluations_semantic: 'execute_all' };
    const batch = { subject: alice, action: read, options, evaluations: [{ resource: first }, {}] };
    expect((await answer('evaluations', batch)).evaluations).toEqual([
      { decision: true },
      { decision: false, context: { error: { status: 400, message: 'resource is missing.' } } },
    ]);
  });

  test.each([[undefined], [[]]])('with evaluations %j it is a single evaluation', async (evaluations) => {
    expect(await answer('evaluations', { ...permitted, evaluations })).toEqual({ decision: true });
  });
});

describe('Search Core', () => {
  test.each([
    ['search/subject', [alice, bob]],
    ['search/resource', [first]],
    ['search/action', [read, write]],
  ])('%s finds them, and ignores the id or name of what is sought', async (endpoint, results) => {
    expect(await answer(endpoint, VALID[endpoint]!)).toEqual({ results });
    expect(await answer(endpoint, permitted)).toEqual({ results });
  });

  test('a token alone gives the next page, and the last token is empty', async () => {
    const one = await answer('search/subject', { ...permitted, page: { limit: 1 } });
    expect(one).toEqual({ page: { next_token: expect.stringMatching(/./), count: 1, total: 2 }, results: [alice] });
    const two = await answer('search/subject', { ...permitted, page: { token: one.page.next_token } });
    expect(two).toEqual({ page: { next_token: '', count: 1, total: 2 }, results: [bob] });
  });

  test.each(['subject', 'resource', 'action'])('an unknown type or id finds no %s', async (sought) => {
    const unknowns = [
      { subject: { type: 'kite', id: 'alice' } },
      { resource: { type: 'kite', id: 'record-1' } },
      sought === 'subject' ? { action: write, resource: { type: 'record', id: 'none' } } : { subject: user('none') },
    ];
    for (const unknown of unknowns) {
      expect(await answer(`search/${sought}`, { ...permitted, ...unknown })).toEqual({ results: [] });
    }
  });
});

describe('the Properties levels', () => {
  const having = (entity: object | undefined, properties: object) => ({ ...entity, properties });
  const [active, archived] = [having(first, { status: 'active' }), having(second, { status: 'archived' })];
  const admin = having(bob, { role: 'admin' });

  test.each([
    [alice, write, archived, false],
    [alice, write, having(first, { status: 'archived' }), false],
    [admin, write, archived, true],
    [having(alice, { role: 'admin' }), write, archived, true],
    [alice, having({ name: 'delete' }, { soft: true }), first, true],
    [alice, having({ name: 'delete' }, { soft: false }), first, false],
  ])('Basic: %j, %j, %j: %s', async (subject, action, resource, decision) => {
    for (const more of [{}, { context }])
      expect(await answer('evaluation', { subject, action, resource, ...more })).toEqual({ decision });
  });

  test.each([
    ['resources', { subject: alice }, [{ resource: active }, { resource: archived }]],
    ['subjects', { resource: archived }, [{ subject: admin }, { subject: alice }]],
    ['defaults', { subject: alice, resource: active }, [{}, { resource: archived }]],
    ['entities that replace a default whole', { subject: admin, resource: first }, [{}, { subject: bob }]],
  ])('Batch: %s have their own properties', async (_, defaults, evaluations) => {
    expect(await answer('evaluations', { action: write, ...defaults, evaluations })).toEqual(decisions(true, false));
  });

  test.each([
    ['subject', { subject: { type: 'user' }, action: write, resource: archived }, [bob]],
    ['resource', { subject: admin, action: write, resource: { type: 'record' } }, [first, second]],
    ['action', { subject: admin, resource: archived }, [read, write]],
  ])('Search: a %s search reads them', async (sought, question, results) => {
    expect((await answer(`search/${sought}`, question)).results).toEqual(results);
  });
});

test('Discovery: the metadata names the decision point and its endpoints, without a key', async () => {
  const point = `${origin}/tenants/ACME`;
  await request(origin)
    .get('/.well-known/authzen-configuration/tenants/ACME')
    .ca(ca)
    .expect('Content-Type', 'application/json')
    .expect(200, {
      policy_decision_point: point,
      access_evaluation_endpoint: `${point}/access/v1/evaluation`,
      access_evaluations_endpoint: `${point}/access/v1/evaluations`,
      search_subject_endpoint: `${point}/access/v1/search/subject`,
      search_resource_endpoint: `${point}/access/v1/search/resource`,
      search_action_endpoint: `${point}/access/v1/search/action`,
    });
});

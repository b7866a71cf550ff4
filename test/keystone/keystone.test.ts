import { keystoneRouter } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { appKey, OPERATOR_KEY } from '../decisions/support';
import { codeBlocks } from '../support/docs';
import { open, refusal } from '../support/example';
import { byPassword, openCloud } from '../tokens/support';

const rolesIn = ({ body }: request.Response) => body.token.roles.map(({ name }: { name: string }) => name);

test("Bob's token for AVIS has the roles that he holds there at each validation", async () => {
  const { url, issue, validate, bob, avis } = await openCloud();
  const issued = await issue(byPassword(bob.key, 'avis', { name: 'bob', domain: { name: 'UTSA' } })).expect(201);
  const token = issued.headers['x-subject-token']!;
  const AVIS = { id: 'AVIS', name: 'AVIS' };
  expect(issued.body.token).toMatchObject({
    methods: ['password'],
    user: { id: 'bob@UTSA', name: 'bob', domain: { id: 'UTSA', name: 'UTSA' } },
    project: { ...AVIS, domain: AVIS },
    is_admin_project: false,
    catalog: [{ type: 'identity', endpoints: expect.arrayContaining([expect.objectContaining({ url: `${url}/v3` })]) }],
  });
  expect(rolesIn(issued)).toEqual(['member', 'reader']);
  expect((await validate(token).expect(200)).body).toEqual(issued.body);

  await avis.grant('reader#AVIS', { to: 'customer#AVIS' });
  await avis.revoke('member#AVIS', { from: 'customer#AVIS' });
  expect(rolesIn(await validate(token))).toEqual(['reader']);
  await avis.untrust('UTSA', 'gamma');
  await validate(token).expect(404);
  await issue(byPassword(bob.key, 'AVIS')).expect(401);
});

test("only listed roles of the catalog are sent, never a tenant's own", async () => {
  const { authority, avis, bob } = await openCloud();
  for (const role of ['admin#AVIS', 'x,admin#AVIS', 'manager#AVIS']) {
    await avis.create(role);
    await avis.grant(role, { to: 'customer#AVIS' });
  }
  await authority.defineCatalog({ roles: { manager: {} } });
  const app = express().use(keystoneRouter(authority, { roles: ['manager', 'reader'] }));
  expect(rolesIn(await request(app).post('/v3/auth/tokens').send(byPassword(bob.key, 'AVIS')))).toEqual(['reader']);
});

test.each([[['admin']], [['member', 'Service']], [['x,admin']], [[' admin']], [['tenant.admin']], [[]], [undefined]])(
  'the roles %j are refused at set-up',
  async (roles) => {
    const authority = await open();
    expect(() => keystoneRouter(authority, { roles: roles! })).toThrow(
      expect.objectContaining(refusal('invalid', 'roles')),
    );
  },
);

test.each([
  ['ResellerAdmin', 'Swift'],
  ['reselleradmin', 'Swift'],
  ['AdvSvc', 'Neutron'],
])('the role %s is warned of once, since %s takes it for cloud-wide', async (role, service) => {
  const authority = await open();
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  for (const roles of [['member'], ['member', role], [role]]) keystoneRouter(authority, { roles });
  const warnings = [...warn.mock.calls];
  warn.mockRestore();
  expect(warnings).toEqual([
    [expect.stringMatching(`${role}.*${service}`), { type: 'CttmWarning', code: 'CTTM_CLOUD_WIDE_ROLE' }],
  ]);
});

test("the endpoint is in the region that is given, and the app's own / stays its own", async () => {
  const { authority, bob } = await openCloud();
  const app = express().use(keystoneRouter(authority, { roles: ['member'], region: 'eu-west' }));
  const { body } = await request(app).post('/v3/auth/tokens').send(byPassword(bob.key, 'AVIS'));
  expect(body.token.catalog[0].endpoints).toMatchObject(Array(3).fill({ region: 'eu-west', region_id: 'eu-west' }));
  await request(app).get('/').accept('json').expect(404);
  for (const region of ['', ' eu', 'e\nu', 'x'.repeat(256), 1]) {
    expect(() => keystoneRouter(authority, { roles: ['member'], region: region as string })).toThrow(
      expect.objectContaining(refusal('invalid', 'region')),
    );
  }
});

test('wrong credentials and scopes get no token, and tell nothing of which projects exist', async () => {
  const { issue, bob, tokenFor } = await openCloud();
  const { identity } = byPassword(bob.key).auth;
  for (const body of [
    byPassword(`${bob.key.slice(0, -4)}AAAA`, 'AVIS'),
    byPassword(OPERATOR_KEY, 'AVIS'),
    byPassword(await tokenFor(bob.key, 'AVIS'), 'AVIS'),
    byPassword(bob.key, 'AVIS', { id: 'carol@UTSA' }),
    byPassword(bob.key, 'AVIS', { name: 'bob', domain: { id: 'AVIS' } }),
    { auth: { identity, scope: { system: { all: true } } } },
    { auth: { identity, scope: { domain: { id: 'AVIS' } } } },
    { auth: { identity: { ...identity, methods: ['password', 'totp'] } } },
  ]) {
    expect((await issue(body).expect(401)).headers['x-subject-token']).toBeUndefined();
  }
  const { body } = await issue(byPassword(bob.key, 'HILTON')).expect(401);
  await issue(byPassword(bob.key, 'nowhere')).expect(401, body);
  expect((await issue({ auth: {} }).expect(400)).body.error.message).toBe('auth.identity is missing.');
  await issue(byPassword('x'.repeat(20_000))).expect(413);
});

test('an application credential is for the home, and a token is traded only for itself', async () => {
  const { issue, bob, tokenFor } = await openCloud();
  const using = (method: string, proof: object, id?: string) =>
    issue({ auth: { identity: { methods: [method], [method]: proof }, scope: id && { project: { id } } } });
  const credential = { id: bob.id, secret: bob.key };
  expect((await using('application_credential', credential).expect(201)).body.token.project.id).toBe('UTSA');
  await using('application_credential', credential, 'AVIS').expect(401);
  await using('application_credential', { ...credential, id: 'other' }).expect(401);
  const id = await tokenFor(bob.key, 'AVIS');
  await using('token', { id }, 'AVIS').expect(201).expect('X-Subject-Token', id);
  await using('token', { id }, 'UTSA').expect(401);
});

test('who may validate, and who may revoke', async () => {
  const { validate, revoke, tokenFor, bob, avis, utsa, hilton, serviceKey } = await openCloud();
  await avis.grant('tenant.admin#AVIS', { to: 'bob@UTSA' });
  const token = await tokenFor(bob.key, 'AVIS');
  for (const key of [OPERATOR_KEY, serviceKey, (await appKey(avis)).key]) await validate(token, key).expect(200);
  const [hiltons, homes] = [(await appKey(hilton)).key, (await appKey(utsa)).key];
  const hal = (await hilton.issueKey('hal@HILTON')).key;
  for (const ask of [validate, revoke]) {
    for (const key of [hiltons, homes]) await ask(token, key).expect(404);
    await ask(token, hal).expect(403);
    await ask(token, await tokenFor(bob.key, 'UTSA')).expect(403);
    await ask(token, 'wrong').expect(401);
    for (const bad of ['', 'junk', bob.key, token.slice(0, -1), `${token}A`]) await ask(bad).expect(404);
  }
  // Bob holds tenant.check at AVIS, and his token does not.
  await validate(token, token).expect(403);

  const other = await tokenFor(bob.key, 'AVIS');
  await revoke(token, other).expect(204);
  await validate(token).expect(404);
  await validate(other).expect(200);
});

test("a key lists all of its user's projects, and a token only its own", async () => {
  const { url, bob, tokenFor, serviceKey } = await openCloud();
  const list = (asker: string, path = 'users/bob%40UTSA') =>
    request(url).get(`/v3/${path}/projects`).set('X-Auth-Token', asker);
  const ids = async (asking: request.Test) => (await asking).body.projects.map(({ id }: { id: string }) => id);
  expect(await ids(list(bob.key))).toEqual(['AVIS', 'UTSA']);
  expect(await ids(list(OPERATOR_KEY))).toEqual(['AVIS', 'UTSA']);
  expect(await ids(list(await tokenFor(bob.key, 'AVIS')))).toEqual(['AVIS']);
  expect(await ids(list(await tokenFor(bob.key, 'AVIS'), 'auth'))).toEqual(['AVIS']);
  await list(serviceKey).expect(403);
  await list(bob.key, 'users/%E0').expect(400);
  await list(bob.key, 'domains/UTSA').expect(404);
});

test('the example of keystoneRouter', async () => {
  const { authority, bob } = await openCloud();
  const app = express();
  new Function('require', 'app', 'authority', codeBlocks('docs/openstack.md', 'js')[0]!)(require, app, authority);
  await request(app).post('/v3/auth/tokens').send(byPassword(bob.key, 'AVIS')).expect(201);
});

import { createClient } from 'cttm';
import { createGuard } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { openService } from '../decisions/support';
import { open, refusal } from '../support/example';

const user = (req) => req.get('x-user');

async function openAcme() {
  const authority = await open();
  const own = { name: 'edit', when: 'resource.owner == user.name' };
  await authority.defineCatalog({
    permissions: ['read', 'edit', 'delete'],
    roles: { editor: { permissions: ['read', own, { name: 'delete', when: 'context.mfa' }] } },
  });
  const acme = await authority.createTenant('Acme');
  await acme.create('Ann@Acme');
  await acme.grant('editor#Acme', { to: 'Ann@Acme' });
  return { authority, acme };
}

test('an Access answers at once, and follows the policy', async () => {
  const { authority, acme } = await openAcme();
  const access = await authority.accessOf('ann@ACME', { context: { mfa: true } });
  const resource = { owner: access.user };
  expect([access.has('edit%acme', { resource }), access.has('edit%acme')]).toEqual([true, false]);
  expect(access.permissions('ACME')).toEqual(['delete%Acme', 'read%Acme']);
  expect((await authority.accessOf('Ann@Acme')).permissions('Acme')).toEqual(['read%Acme']);
  expect(access.filter('read%acme')).toEqual({});
  expect(access.assert('edit%acme', { resource })).toBeUndefined();

  await acme.updateUser('Ann@Acme', { suspended: true });
  expect([access.has('read%acme'), access.permissions('Acme')]).toEqual([false, []]);
  expect(JSON.stringify(access.filter('read%acme'))).toBe('{"$and":[{"_id":{"$in":[]}}]}');
  expect(() => access.assert('edit%acme', { resource })).toThrow(expect.objectContaining(refusal('forbidden')));
});

test('a resource that was not awaited, or not put under `resource`, is refused', async () => {
  const access = await (await openAcme()).authority.accessOf('Ann@Acme');
  const doc = { owner: 'Ann@Acme' };
  expect(() => access.has('edit%Acme', { resource: Promise.resolve(doc) })).toThrow('Await it first');
  expect(() => access.has('edit%Acme', doc as object)).toThrow(expect.objectContaining(refusal('invalid', 'owner')));
});

test('req.access spells the user and the tenant as first written, and a failed assert is a 403', async () => {
  const guard = createGuard((await openAcme()).authority, { user });
  const app = express().get('/:tenant/:permission', guard.identify(), ({ access, params }, res) => {
    access.assert(`${params.permission}%${access.tenant}`);
    res.json([access.user, access.tenant]);
  });
  await request(app).get('/ACME/read').set('x-user', 'ann@acme').expect(200, ['Ann@Acme', 'Acme']);
  await request(app).get('/ACME/edit').set('x-user', 'ann@acme').expect(403);
});

test('on the remote guard only `can` answers, and it and `check` pass a resource on', async () => {
  const { url, key, avis } = await openService();
  await avis.grant('discount%AVIS', { to: 'customer#AVIS', when: 'resource.seats < context.most' });
  const client = createClient({ url, key, timeoutMs: 30_000 });
  let access;
  const guard = createGuard(client, { user: () => 'bob@UTSA', context: () => ({ most: 5 }) });
  await request(
    express().use(guard.identify(), (req, res) => {
      access = req.access;
      res.end();
    }),
  ).get('/');

  for (const method of ['has', 'assert', 'permissions', 'filter']) {
    expect(() => access[method]('discount%AVIS')).toThrow(expect.objectContaining(refusal('unavailable')));
  }
  for (const seats of [4, 8]) {
    const resource = { seats };
    expect(await access.can('discount%AVIS', { resource })).toBe(seats < 5);
    expect(await client.check('bob@UTSA', 'discount%AVIS', { resource, context: { most: 5 } })).toBe(seats < 5);
  }
  const huge = { resource: { text: 'x'.repeat(2 ** 20) } };
  await expect(access.can('discount%AVIS', huge)).rejects.toMatchObject(refusal('limit'));
});

describe('warnings', () => {
  let warned: jest.SpyInstance;
  beforeEach(() => void (warned = jest.spyOn(process, 'emitWarning').mockImplementation(() => {})));
  afterEach(() => warned.mockRestore());
  const warning = (code: string, text: string) => [expect.stringContaining(text), { type: 'CttmWarning', code }];

  test('an unknown or malformed user is told of once, and a plain denial never', async () => {
    const handler = jest.fn();
    const app = express().use(createGuard((await openAcme()).authority, { user }).require('edit%Acme'), handler);
    for (const name of ['Ann@Acme', 'bob@Acme', 'bob@Acme', 'ann@example.org', 'ann']) {
      await request(app).get('/').set('x-user', name).expect(403);
    }
    expect(handler).not.toHaveBeenCalled();
    expect(warned.mock.calls).toEqual(
      ['no user "bob@Acme"', 'no tenant example.org', '"ann"'].map((text) => warning('CTTM_UNKNOWN_USER', text)),
    );
  });

  test('a permission that the catalog lacks is told of, also if the catalog comes after the routes', async () => {
    const authority = await open();
    await (await authority.createTenant('AVIS')).create('discount%AVIS');
    const guard = createGuard(authority);
    guard.any('raed%:tenant', 'READ%:tenant', 'tenant.manage%:tenant', 'discount%AVIS');
    expect(warned).not.toHaveBeenCalled();
    await authority.defineCatalog({ permissions: ['read'] });
    guard.require('raed%:tenant', 'eddit%AVIS');
    expect(warned.mock.calls).toEqual(['"raed"', '"eddit"'].map((text) => warning('CTTM_UNKNOWN_PERMISSION', text)));
  });
});

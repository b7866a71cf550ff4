import { parseName, safeName } from 'cttm';
import { createGuard } from 'cttm/express';
import express from 'express';
import fc from 'fast-check';
import request from 'supertest';
import { listen } from '../admin/support';
import { CATALOG, openWithCatalog } from '../catalog/support';
import { open, openExample, refusal } from '../support/example';

let warnings: string[];
beforeEach(() => {
  warnings = [];
  jest.spyOn(process, 'emitWarning').mockImplementation((text, { code }: never) => warnings.push(`${code}: ${text}`));
});
afterEach(() => jest.restoreAllMocks());

test('an Access answers at once, and follows the policy', async () => {
  const { authority, avis, shareDiscount } = await openWithCatalog();
  const { has, assert, permissions } = await authority.accessOf('bob@UTSA');
  expect([has('discount%AVIS'), has('nonsense'), permissions('nowhere')]).toEqual([false, false, []]);
  expect(() => assert('discount%AVIS')).toThrow(expect.objectContaining({ code: 'forbidden', status: 403 }));
  expect((await authority.tenantsOf('bob@UTSA')).items).toEqual(['UTSA']);

  await shareDiscount();
  await avis.grant('editor#AVIS', { to: 'bob@UTSA' });
  expect(permissions('avis')).toEqual(['discount%AVIS', 'read%AVIS']);
  expect(has('edit%AVIS', { resource: { owner: 'bob@UTSA' } })).toBe(true);
  expect(() => has('edit%AVIS', { resource: Promise.resolve({}) })).toThrow('Await it');
  expect(() => has('edit%AVIS', { owner: 'bob@UTSA' } as never)).toThrow('owner');
  expect(await authority.tenantsOf('bob@UTSA', { limit: 1 })).toEqual({ items: ['AVIS'], next: 'avis' });
  await authority.close();
  expect(() => has('read%AVIS')).toThrow(expect.objectContaining({ code: 'unavailable' }));
});

test('a change tells whether it changed anything', async () => {
  const { authority, utsa } = await openExample();
  expect(await utsa.revoke('studnet#UTSA', { from: 'bob@UTSA' })).toMatchObject({ changed: false });
  expect(await utsa.grant('student#UTSA', { to: 'bob@UTSA' })).toMatchObject({ changed: false });
  expect(await utsa.untrust('AVIS', 'beta')).toMatchObject({ changed: false });
  expect(await authority.deleteTenant('nowhere')).toMatchObject({ changed: false });
  expect(await utsa.revoke('student#UTSA', { from: 'bob@UTSA' })).toMatchObject({ changed: true });
});

test('holdersOf answers for a role, and exists tells a misspelt name from a denial', async () => {
  const { authority, avis, shareDiscount } = await openWithCatalog();
  await shareDiscount();
  expect(await authority.holdersOf('customer#AVIS')).toEqual({ items: ['bob@UTSA'] });
  expect(await avis.holdersOf('customer#AVIS')).toEqual({ items: [], hidden: [{ tenant: 'UTSA', count: 1 }] });
  const names = ['BOB@utsa', 'viewer#AVIS', 'veiwer#AVIS', 'viewer#nowhere', 'bob', undefined as never];
  expect(await Promise.all(names.map(authority.exists))).toEqual([true, true, false, false, false, false]);
});

test('a store that is undefined is warned of, and one that is left out is not', async () => {
  await open({});
  expect(warnings).toEqual([]);
  await open({ store: process.env.NO_SUCH_VARIABLE });
  expect(warnings).toEqual([expect.stringMatching(/^CTTM_NO_STORE: .*lost at exit/)]);
});

test("a guard's misspelt permission is warned of, whether the catalog or the route comes first", async () => {
  const { authority } = await openExample();
  const guard = createGuard(authority);
  guard.require('raed%:tenant', 'read%:tenant', 'tenant.manage%:tenant', 'refund%AVIS');
  await authority.defineCatalog(CATALOG);
  guard.any('eidt%:tenant');
  expect(warnings).toEqual([expect.stringContaining('"raed"'), expect.stringContaining('"eidt"')]);
});

test('a route gets its tenant as first written, and an unknown user is explained', async () => {
  const { authority } = await openExample();
  const guard = createGuard(authority, { user: (req) => req.get('x-user') });
  const handler = jest.fn((req, res) => res.send(req.access.tenant));
  const server = await listen(express().get('/:tenant', guard.require('library%:tenant'), handler));
  await request(server).get('/utsa').set('x-user', 'dave@UTSA').expect(403);
  await request(server).get('/utsa').set('x-user', 'bob').expect(403);
  expect(handler).not.toHaveBeenCalled();
  expect(warnings).toEqual([expect.stringContaining('no user "dave@UTSA"'), expect.stringContaining('"bob"')]);
  await request(server).get('/utsa').set('x-user', 'bob@UTSA').expect(200, 'UTSA');
});

test('safeName gives any id a valid name, and two ids never one', async () => {
  const authority = await open();
  const ids = ['aB3x', 'Ab3X', 'ab3x', 'a_b3x', 'tenant.admin', 'auth0|1', ' ', '0_2.', '.', 'é', 'x'.repeat(999), 42];
  for (const name of ids.map(safeName)) await (await authority.createTenant(name)).create(`${name}#${name}`);
  expect([safeName('507f1f77bcf86cd799439011'), safeName({ toHexString: () => 'ab' })]).toEqual([
    '507f1f77bcf86cd799439011',
    'ab',
  ]);
  const id = fc.string({ unit: fc.constantFrom(...'aA_023.-@é'), minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(fc.uniqueArray(id, { minLength: 50, maxLength: 200 }), (some) => {
      expect(new Set(some.map((each) => parseName(`a@${safeName(each)}`).tenant.toLowerCase())).size).toBe(some.length);
    }),
    { seed: 1, numRuns: 20 },
  );
  for (const bad of [undefined, '', {}, 1.5]) expect(() => safeName(bad as never)).toThrow('is no id');
});

test('parseName takes a name apart at its last sigil', () => {
  expect(parseName('bob@utsa.edu@UTSA')).toEqual({ kind: 'user', name: 'bob@utsa.edu', tenant: 'UTSA' });
  expect(parseName('read%acme')).toEqual({ kind: 'permission', name: 'read', tenant: 'acme' });
  expect(() => parseName('bob')).toThrow(expect.objectContaining(refusal('invalid')));
});

import { create, grant } from '../admin/support';
import { openExample, refusal } from '../support/example';
import { CATALOG, openWithCatalog, OWNS, restored, SMALLER } from './support';

const HERS = { resource: { owner: 'ann@AVIS' } };

test('every tenant, present and future, has its names and grants, each its own', async () => {
  const { authority, avis } = await openWithCatalog();
  const acme = await authority.createTenant('acme');
  expect((await acme.roles()).items).toEqual(['editor#acme', 'owner#acme', 'tenant.admin#acme', 'viewer#acme']);
  await avis.grant('EDITOR#avis', { to: 'ann@AVIS' });
  expect(await authority.check('ann@AVIS', 'read%AVIS')).toBe(true);
  expect(await authority.check('ann@AVIS', 'read%acme')).toBe(false);
  expect(await authority.check('ann@AVIS', 'read%nowhere')).toBe(false);
  expect(await authority.check('ann@AVIS', 'edit%AVIS')).toBe(false);
  expect(await authority.check('ann@AVIS', 'edit%AVIS', HERS)).toBe(true);
  expect(await authority.holdersOf('edit%AVIS')).toEqual({ items: [], conditional: ['ann@AVIS'] });
  expect((await avis.grants({ to: 'editor#AVIS' })).items).toEqual([
    { what: 'edit%AVIS', to: 'editor#AVIS', issuer: 'AVIS', when: OWNS, inCatalog: true, inForce: true },
    { what: 'viewer#AVIS', to: 'editor#AVIS', issuer: 'AVIS', inCatalog: true, inForce: true },
  ]);
  expect(await authority.defineCatalog((await authority.catalog())!)).toMatchObject({ changed: false });
  await restored(authority);
});

test('a tenant cannot remove its names, nor revoke or restate its grants', async () => {
  const { avis } = await openWithCatalog();
  for (const call of [
    () => avis.remove('viewer#AVIS'),
    () => avis.remove('READ%AVIS'),
    () => avis.revoke('read%AVIS', { from: 'viewer#AVIS' }),
    () => avis.grant('edit%AVIS', { to: 'editor#AVIS', when: 'true' }),
    () => avis.grant('viewer#AVIS', { to: 'editor#AVIS', expiresAt: '2001-01-01' }),
  ])
    await expect(call()).rejects.toMatchObject(refusal('forbidden', 'catalog'));
  expect(await avis.create('viewer#AVIS')).toMatchObject({ changed: false });
});

test('a tenant builds on its roles, grants them more, and shares them', async () => {
  const { authority, avis, utsa } = await openWithCatalog();
  await avis.apply([grant('viewer#AVIS', 'customer#AVIS'), grant('refund%AVIS', 'viewer#AVIS')]);
  await avis.trust('UTSA', 'gamma', { scope: ['viewer#AVIS'] });
  await utsa.apply([grant('viewer#AVIS', 'editor#UTSA'), grant('editor#UTSA', 'bob@UTSA')]);
  expect((await authority.permissionsOf('bob@UTSA')).items).toEqual(
    expect.arrayContaining(['read%AVIS', 'refund%AVIS', 'read%UTSA']),
  );
  expect(await (await restored(authority)).check('bob@UTSA', 'refund%AVIS')).toBe(true);
  await authority.deleteTenant('AVIS');
  await authority.createTenant('AVIS');
  expect(await authority.check('bob@UTSA', 'read%AVIS')).toBe(false);
});

test("a permission that a tenant has becomes the catalog's, and keeps its grants", async () => {
  const { authority, avis, utsa } = await openExample();
  await avis.apply([...create('Read%AVIS'), grant('read%AVIS', 'ann@AVIS')]);
  await avis.trust('UTSA', 'gamma');
  await utsa.grant('read%AVIS', { to: 'bob@UTSA' });
  await authority.defineCatalog(CATALOG);
  await avis.grant('viewer#AVIS', { to: 'carol@UTSA' });
  await expect(avis.remove('read%AVIS')).rejects.toMatchObject(refusal('forbidden'));
  expect((await authority.holdersOf('read%AVIS')).items).toEqual(['ann@AVIS', 'bob@UTSA', 'carol@UTSA']);
  expect(await (await restored(authority)).check('bob@UTSA', 'read%AVIS')).toBe(true);
});

describe("a role that a tenant has by the catalog's name", () => {
  async function withCarOwners() {
    const example = await openExample();
    await example.avis.apply([
      ...create('owner#AVIS'),
      grant('refund%AVIS', 'owner#AVIS'),
      grant('owner#AVIS', 'ann@AVIS'),
    ]);
    return example;
  }

  test('stays its own, gets nothing from the catalog, and is named in the result', async () => {
    const { authority, avis } = await withCarOwners();
    expect(await authority.defineCatalog(CATALOG)).toMatchObject({
      notAdopted: ['owner#AVIS'],
      notes: [expect.stringContaining('owner#AVIS')],
    });
    for (const each of [authority, await restored(authority)]) {
      expect(await each.check('ann@AVIS', 'refund%AVIS')).toBe(true);
      expect(await each.check('ann@AVIS', 'read%AVIS')).toBe(false);
    }
    expect(await avis.applyPolicy(await avis.exportPolicy(), { prune: true })).toMatchObject({ changed: false });
    await authority.defineCatalog(SMALLER, { prune: true });
    expect(await authority.check('ann@AVIS', 'refund%AVIS')).toBe(true);
  });

  test("is not given to the catalog's other roles either", async () => {
    const { authority, avis } = await withCarOwners();
    await authority.defineCatalog({ roles: { owner: {}, founder: { inherits: ['owner'] } } });
    await avis.grant('founder#AVIS', { to: 'bob@UTSA' });
    expect(await authority.check('bob@UTSA', 'refund%AVIS')).toBe(false);
  });

  test.each([true, ['OWNER']])("becomes the catalog's with adopt: %j", async (adopt) => {
    const { authority, avis } = await withCarOwners();
    await authority.defineCatalog(CATALOG);
    expect(await authority.defineCatalog(CATALOG, { adopt })).toMatchObject({ changed: true, notAdopted: [] });
    for (const each of [authority, await restored(authority)])
      for (const permission of ['refund%AVIS', 'edit%AVIS'])
        expect(await each.check('ann@AVIS', permission)).toBe(true);
    await expect(avis.remove('owner#AVIS')).rejects.toMatchObject(refusal('forbidden'));
  });

  test('widens no old trust when it is adopted', async () => {
    const { authority, avis, utsa } = await withCarOwners();
    await avis.trust('UTSA', 'gamma');
    await utsa.grant('owner#AVIS', { to: 'student#UTSA' });
    await authority.defineCatalog(CATALOG, { adopt: true });
    expect(await authority.check('bob@UTSA', 'edit%AVIS')).toBe(false);
  });

  test("gives way to the catalog's, with no members, when the tenant removes it", async () => {
    const { authority, avis } = await withCarOwners();
    await authority.defineCatalog(CATALOG);
    await avis.remove('owner#AVIS');
    expect((await avis.roles()).items).toContain('owner#AVIS');
    expect((await authority.holdersOf('owner#AVIS')).items).toEqual([]);
  });
});

test("the catalog's grant replaces a tenant's copy, which would defeat its condition", async () => {
  const { authority, avis } = await openExample();
  await avis.apply([
    ...create('editor#AVIS', 'edit%AVIS'),
    grant('edit%AVIS', 'editor#AVIS'),
    grant('editor#AVIS', 'ann@AVIS'),
  ]);
  await authority.defineCatalog(CATALOG, { adopt: true });
  expect(await authority.check('ann@AVIS', 'edit%AVIS')).toBe(false);
  expect(await authority.check('ann@AVIS', 'edit%AVIS', HERS)).toBe(true);

  await avis.grant('edit%AVIS', { to: 'viewer#AVIS' });
  await authority.defineCatalog({ version: 2, roles: { viewer: { permissions: [{ name: 'edit', when: OWNS }] } } });
  expect(await authority.check('ann@AVIS', 'edit%AVIS')).toBe(false);
});

test('under gamma, a name of the catalog is covered only where the scope names it', async () => {
  const { avis, utsa } = await openWithCatalog();
  await avis.trust('UTSA', 'gamma');
  for (const [what, to] of [
    ['owner#AVIS', 'student#UTSA'],
    ['edit%AVIS', 'bob@UTSA'],
  ])
    await expect(utsa.grant(what, { to })).rejects.toMatchObject(refusal('no_trust', 'scope'));
  await avis.updateTrust('UTSA', 'gamma', { scope: ['owner#AVIS'] });
  expect(await utsa.grant('owner#AVIS', { to: 'student#UTSA' })).toMatchObject({ changed: true });
});

test('a cycle within it is refused, and one that it closes with a tenant is tolerated', async () => {
  const { authority, avis } = await openWithCatalog();
  await expect(
    authority.defineCatalog({ version: 2, roles: { viewer: { inherits: ['owner'] } } }),
  ).rejects.toMatchObject(refusal('cycle'));
  await expect(avis.grant('owner#AVIS', { to: 'viewer#AVIS' })).rejects.toMatchObject(refusal('cycle'));

  await authority.defineCatalog({ version: 2, roles: { auditor: {} } });
  await avis.apply([grant('viewer#AVIS', 'auditor#AVIS'), grant('viewer#AVIS', 'bob@UTSA')]);
  await authority.defineCatalog({ version: 3, roles: { viewer: { inherits: ['auditor'] } } });
  expect((await authority.holdersOf('auditor#AVIS')).items).toEqual(['bob@UTSA']);
  expect(await authority.check('bob@UTSA', 'edit%AVIS')).toBe(false);
  expect(await authority.explain('bob@UTSA', 'read%AVIS')).toMatchObject({ allowed: true });
  await restored(authority);
});

test('only prune deletes, from every tenant, with all mentions and nothing else', async () => {
  const { authority, avis, utsa } = await openWithCatalog();
  await avis.apply([grant('owner#AVIS', 'ann@AVIS'), grant('viewer#AVIS', 'ann@AVIS')]);
  await avis.trust('UTSA', 'gamma', { scope: ['owner#AVIS', 'customer#AVIS'] });
  await utsa.apply([grant('owner#AVIS', 'student#UTSA'), grant('customer#AVIS', 'student#UTSA')]);
  await avis.invite('owner#AVIS');
  await authority.defineCatalog(SMALLER);
  expect(await authority.check('bob@UTSA', 'edit%AVIS')).toBe(true);

  const tried = await authority.defineCatalog(SMALLER, { prune: true, dryRun: true });
  expect(await authority.check('bob@UTSA', 'edit%AVIS')).toBe(true);
  expect((await authority.defineCatalog(SMALLER, { prune: true })).changes).toEqual(tried.changes);
  expect((await avis.trusts()).items).toMatchObject([{ scope: ['customer#AVIS'], grants: 1 }]);
  expect((await avis.invitations()).items).toEqual([]);
  expect(await authority.check('ann@AVIS', 'read%AVIS')).toBe(true);

  await authority.defineCatalog({ ...CATALOG, version: 3 });
  expect((await authority.holdersOf('edit%AVIS')).items).toEqual([]);
  expect((await authority.tenants()).items).toEqual(['AVIS', 'UTSA']);
});

test('a lower version undoes nothing', async () => {
  const { authority } = await openWithCatalog();
  expect(await authority.defineCatalog({ version: 0 }, { prune: true })).toMatchObject({
    changed: false,
    notes: [expect.stringContaining('higher version 1')],
  });
  expect((await authority.catalog())!.permissions).toEqual(['edit', 'read']);
});

test('a role of the catalog can administer, and counts for the last-admin rule', async () => {
  const { authority, avis } = await openExample();
  await authority.defineCatalog({ roles: { owner: { inherits: ['tenant.admin'] } } });
  await avis.grant('owner#AVIS', { to: 'bob@UTSA' });
  const bob = authority.tenant('AVIS', { as: 'bob@UTSA' });
  await bob.revoke('tenant.admin#AVIS', { from: 'ann@AVIS' });
  await expect(bob.revoke('owner#AVIS', { from: 'bob@UTSA' })).rejects.toMatchObject(refusal('conflict', 'no admin'));
});

test("a new tenant's founder gets a role of the catalog in the change that creates it", async () => {
  const { authority } = await openExample();
  await authority.defineCatalog({ roles: { viewer: {}, owner: { inherits: ['tenant.admin'] } } });
  for (const [options, code] of [
    [{ admin: 'bob@UTSA', adminRole: 'viewer' }, 'invalid'],
    [{ admin: 'bob@UTSA', adminRole: 'onwer' }, 'not_found'],
    [{ as: 'bob@UTSA', admin: 'bob@UTSA', adminRole: 'owner' }, 'invalid'],
    [{ adminRole: 'owner' }, 'invalid'],
  ] as const)
    await expect(authority.createTenant('acme', options)).rejects.toMatchObject(refusal(code));
  const acme = await authority.createTenant('acme', { admin: 'bob@UTSA', adminRole: 'owner' });
  expect((await acme.members()).items).toEqual([{ user: 'bob@UTSA', roles: ['owner#acme'] }]);
  expect((await acme.audit()).items.filter(({ action }) => action !== 'defineCatalog')).toHaveLength(1);
});

test.each([
  [undefined, 'invalid', 'Give the catalog'],
  [{ role: {} }, 'invalid', 'role'],
  [{ roles: ['viewer'] }, 'invalid', 'roles must be an object'],
  [{ permissions: ['read%acme'] }, 'invalid', 'with no tenant'],
  [{ permissions: ['read', 'READ'] }, 'invalid', 'twice'],
  [{ permissions: ['tenant.manage'] }, 'invalid', 'reserved'],
  [{ roles: { viewer: { permissions: ['raed'] } } }, 'not_found', 'raed'],
  [{ roles: { viewer: { inherits: ['tenant.everyone'] } } }, 'invalid', 'cannot be granted'],
  [{ roles: { 'tenant.everyone': { permissions: ['tenant.read'] } } }, 'invalid', 'reserved'],
  [{ permissions: ['a'], roles: { r: { permissions: [{ name: 'a', when: 'user.id == 1' }] } } }, 'invalid', 'id'],
  [{ version: -1 }, 'invalid', 'version'],
])('%j is refused, and changes nothing', async (catalog, code, message) => {
  const { authority } = await openExample();
  await expect(authority.defineCatalog(catalog as never)).rejects.toMatchObject(refusal(code, message));
  expect(await authority.catalog()).toBeUndefined();
});

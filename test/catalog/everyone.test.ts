import { openExample, refusal } from '../support/example';
import { restored } from './support';

const EVERYONE = 'tenant.everyone#UTSA';

test('its members are exactly the users whose home it is, and it is listed once it has something', async () => {
  const { authority, utsa } = await openExample();
  await utsa.grant('student#UTSA', { to: 'ann@AVIS' });
  await utsa.create('wifi%UTSA');
  expect((await utsa.roles()).items).not.toContain(EVERYONE);
  expect((await authority.rolesOf('bob@UTSA')).items).toEqual(['student#UTSA']);

  await utsa.grant('wifi%UTSA', { to: EVERYONE });
  await utsa.create('dave@UTSA');
  await utsa.updateUser('carol@UTSA', { suspended: true });
  expect((await utsa.roles()).items).toContain(EVERYONE);
  for (const each of [authority, await restored(authority)]) {
    expect((await each.holdersOf('wifi%UTSA')).items).toEqual(['bob@UTSA', 'dave@UTSA']);
    for (const user of ['ann@AVIS', 'carol@UTSA', 'nobody@UTSA'])
      expect(await each.check(user, 'wifi%UTSA')).toBe(false);
  }
  expect((await authority.holdersOf(EVERYONE)).items).toEqual(['bob@UTSA', 'dave@UTSA']);
  expect(await authority.explain('dave@UTSA', 'wifi%UTSA')).toMatchObject({ allowed: true });
});

test('it is only ever given things, and nothing reserved', async () => {
  const { utsa } = await openExample();
  for (const call of [
    () => utsa.grant(EVERYONE, { to: 'ann@AVIS' }),
    () => utsa.grant(EVERYONE, { to: 'student#UTSA' }),
    () => utsa.grant('tenant.admin#UTSA', { to: EVERYONE }),
    () => utsa.grant('tenant.read%UTSA', { to: EVERYONE }),
    () => utsa.invite(EVERYONE),
    () => utsa.remove(EVERYONE),
    () => utsa.trust('AVIS', 'gamma', { scope: [EVERYONE] }),
  ])
    await expect(call()).rejects.toMatchObject(refusal('invalid'));
});

test('under alpha it receives a grant only once its tenant has accepted', async () => {
  const { authority, avis, utsa } = await openExample();
  await avis.trust('UTSA', 'alpha');
  await expect(avis.grant('discount%AVIS', { to: EVERYONE })).rejects.toMatchObject(refusal('no_trust', 'accepted'));
  await utsa.accept('AVIS', 'alpha');
  const preview = await authority.tenant('AVIS', { dryRun: true }).grant('discount%AVIS', { to: EVERYONE });
  expect(preview.totals.usersGaining).toBe(2);
  await avis.grant('discount%AVIS', { to: EVERYONE });
  expect(await (await restored(authority)).check('carol@UTSA', 'discount%AVIS')).toBe(true);
  await utsa.decline('AVIS', 'alpha');
  expect(await authority.check('carol@UTSA', 'discount%AVIS')).toBe(false);
});

test("it may stand in a beta trust's scope, and take under gamma", async () => {
  const { authority, avis, utsa } = await openExample();
  await utsa.trust('AVIS', 'beta', { scope: [EVERYONE] });
  await avis.grant('refund%AVIS', { to: EVERYONE });
  await expect(avis.grant('refund%AVIS', { to: 'student#UTSA' })).rejects.toMatchObject(refusal('no_trust'));
  await avis.trust('UTSA', 'gamma', { scope: ['customer#AVIS'] });
  await utsa.grant('customer#AVIS', { to: EVERYONE });
  expect((await (await restored(authority)).accessOf('bob@UTSA')).permissions('AVIS')).toEqual([
    'discount%AVIS',
    'refund%AVIS',
  ]);

  await authority.deleteTenant('UTSA');
  expect((await avis.grants({ partner: 'UTSA' })).items).toEqual([]);
  await (await authority.createTenant('UTSA')).create('bob@UTSA');
  expect((await authority.permissionsOf('bob@UTSA')).items).toEqual([]);
});

test("the catalog can give something to every tenant's own users", async () => {
  const { authority } = await openExample();
  await authority.defineCatalog({ permissions: ['read'], roles: { 'tenant.everyone': { permissions: ['read'] } } });
  expect((await (await restored(authority)).holdersOf('read%UTSA')).items).toEqual(['bob@UTSA', 'carol@UTSA']);
  expect((await authority.tenantsOf('bob@UTSA')).items).toEqual(['UTSA']);
});

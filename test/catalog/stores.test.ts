import type { AuthorityOptions } from 'cttm';
import { open, refusal } from '../support/example';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { folderOfFormat } from '../support/released-stores';
import { scratchFolder } from '../support/scratch';
import { CATALOG, openWithCatalog, SMALLER } from './support';

async function expectKeptAndFollowed(options: AuthorityOptions) {
  const { authority, avis, utsa } = await openWithCatalog(options);
  const other = await open(options);
  await avis.grant('owner#AVIS', { to: 'ann@AVIS' });
  await utsa.grant('viewer#UTSA', { to: 'tenant.everyone#UTSA' });
  await utsa.updateUser('bob@UTSA', { label: 'Bob', attributes: { year: 2 } });
  await utsa.shareAttributes('AVIS', ['year']);
  const [first, second] = [await avis.invite('viewer#AVIS'), await avis.invite('viewer#AVIS')];

  const race = [authority.acceptInvitation(first.token, 'bob@UTSA'), other.acceptInvitation(first.token, 'carol@UTSA')];
  expect((await Promise.allSettled(race)).map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect(await other.check('ann@AVIS', 'edit%AVIS')).toBe(true);
  const { revision } = await authority.defineCatalog(SMALLER, { prune: true });
  expect(await other.check('ann@AVIS', 'edit%AVIS', { atLeast: revision })).toBe(false);

  const text = await authority.exportPolicy();
  await Promise.all([authority.close(), other.close()]);
  const reopened = await open(options);
  expect(await reopened.exportPolicy()).toBe(text);
  expect(await reopened.check('carol@UTSA', 'read%UTSA')).toBe(true);
  expect((await reopened.tenant('AVIS').audit({ action: 'defineCatalog' })).items).toHaveLength(2);
  expect(await reopened.acceptInvitation(second.token, 'ann@AVIS')).toMatchObject({ role: 'viewer#AVIS' });
}

test('a folder keeps the new facts, and another authority follows them', () =>
  expectKeptAndFollowed({ store: scratchFolder() }));

describeWith([MONGO], 'MongoDB', () => {
  const server = useMongo();
  test('keeps the new facts, and another authority follows them', () =>
    expectKeptAndFollowed({ store: server.freshUrl() }));
});

test('at format 1, each call that an older process would misread is refused until the upgrade', async () => {
  const store = folderOfFormat(1);
  const authority = await open({ store, trustTypes: ['alpha', 'beta', 'gamma'] });
  const [acme, when] = [await authority.createTenant('acme', { admin: 'ann@acme' }), 'context.mfa'];
  await acme.create('staff#acme');
  await acme.trust('UTSA', 'beta', { scope: [] });
  await acme.updateTrust('UTSA', 'beta', { suspended: true });
  const applying = (content: object) => authority.applyPolicy(JSON.stringify({ ...content, version: 1 }));
  const calls = [
    () => authority.defineCatalog(CATALOG),
    () => authority.defineCatalog(CATALOG, { dryRun: true }),
    () => applying({ catalog: CATALOG }),
    () => applying({ tenants: { acme: { users: [{ name: 'ann', label: 'Ann' }] } } }),
    () => acme.grant('staff#acme', { to: 'tenant.everyone#acme' }),
    () => acme.updateTrust('UTSA', 'beta', { addToScope: ['tenant.everyone#acme'] }),
    () => acme.grant('staff#acme', { to: 'ann@acme', when }),
    () => acme.trust('UTSA', 'alpha', { when }),
    () => acme.updateTrust('UTSA', 'beta', { when }),
    () => acme.invite('staff#acme'),
    () => acme.shareAttributes('UTSA', ['year']),
    () => acme.updateUser('ann@acme', { attributes: { year: 2 } }),
    () => acme.updateUser('ann@acme', { suspended: true }),
  ];
  const before = await authority.exportPolicy();
  for (const call of calls) await expect(call()).rejects.toMatchObject(refusal('conflict', 'upgrade'));
  expect(await authority.exportPolicy()).toBe(before);
  await authority.upgrade();
  for (const call of calls) await call();
});

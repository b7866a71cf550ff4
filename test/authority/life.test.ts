import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { engineOf, openFolder } from '../support/engine';
import { open, openExample, refusal } from '../support/example';
import { eventually, scratchFolder } from '../support/scratch';

test('the types that are on are stored, and a trust of a type that is off lies dormant', async () => {
  const store = scratchFolder();
  const { authority, shareDiscount } = await openExample({ store });
  await shareDiscount();
  await open({ store, trustTypes: ['alpha'] });
  await eventually(async () => expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false));
  expect((await (await open({ store })).explain('bob@UTSA', 'discount%AVIS')).reason).toBe(
    "AVIS's gamma trust in UTSA is of a type that is turned off.",
  );
  expect(await (await open({ store, trustTypes: ['gamma'] })).check('bob@UTSA', 'discount%AVIS')).toBe(true);
});

test('a name that comes back in another spelling is stored as that alone', async () => {
  const store = scratchFolder();
  const { utsa } = await openExample({ store });
  await utsa.apply([
    { op: 'remove', name: 'bob@UTSA' },
    { op: 'create', name: 'Bob@UTSA' },
    { op: 'grant', what: 'tenant.read%UTSA', to: 'bob@UTSA' },
  ]);
  const reopened = await open({ store });
  expect((await reopened.holdersOf('tenant.read%UTSA')).items).toEqual(['Bob@UTSA', 'carol@UTSA']);
  expect(await reopened.check('Bob@UTSA', 'library%UTSA')).toBe(false);
});

test('close finishes what is waiting, and then everything is refused', async () => {
  const store = scratchFolder();
  const { authority, utsa } = await openExample({ store });
  const revoking = utsa.revoke('student#UTSA', { from: 'bob@UTSA' });
  await authority.close();
  await revoking;
  for (const call of [
    () => authority.check('carol@UTSA', 'tenant.read%UTSA'),
    () => utsa.create('x#UTSA'),
    () => authority.rolesOf('bob@UTSA'),
  ]) {
    await expect(call()).rejects.toMatchObject(refusal('unavailable', 'closed'));
  }
  expect(await (await open({ store })).check('bob@UTSA', 'library%UTSA')).toBe(false);
});

test("a listener hears each change, and its own failure is only an 'error' event", async () => {
  const { authority, avis } = await openExample({ now: () => 0 });
  const [changes, errors] = [[], []];
  authority.on('change', () => Promise.reject(new Error('from a listener')));
  authority.on('change', (event) => changes.push(event)).on('error', (error) => errors.push(error.message));
  const { revision } = await avis.trust('UTSA', 'alpha');
  expect(changes).toEqual([
    { revision, at: '1970-01-01T00:00:00.000Z', action: 'trust', tenant: 'AVIS', tenants: ['avis', 'utsa'] },
  ]);
  await eventually(() => expect(errors).toEqual(['from a listener']));
});

test('a clock that fails makes check reject, and one that gives no time expires everything', async () => {
  let now = () => 0;
  const { authority, avis } = await openExample({ now: () => now() });
  await avis.grant('discount%AVIS', { to: 'customer#AVIS', expiresAt: '2030-01-01' });
  await avis.grant('customer#AVIS', { to: 'bob@UTSA' });
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);
  now = () => NaN;
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
  now = () => JSON.parse('no clock');
  await expect(authority.check('bob@UTSA', 'discount%AVIS')).rejects.toThrow('no clock');
});

describe('the embedded store', () => {
  test('makes its folder private', async () => {
    const store = join(scratchFolder(), 'new/policy.v1');
    await open({ store });
    expect(statSync(store).mode & 0o777).toBe(0o700);
  });

  test('refuses a newer format', async () => {
    const store = scratchFolder();
    const folder = await openFolder(store);
    await folder.tables.meta.put('format', 99);
    await folder.release();
    await expect(open({ store })).rejects.toMatchObject(refusal('unavailable', 'format version 99'));
  });

  test('says why a path cannot be a store', async () => {
    const store = join(scratchFolder(), 'file');
    writeFileSync(store, '');
    await expect(open({ store })).rejects.toMatchObject(refusal('unavailable', /cannot be opened.*file/));
  });

  test('refuses a data file that is not its own', async () => {
    const store = scratchFolder();
    writeFileSync(join(store, 'data.mdb'), 'x'.repeat(20_000));
    await expect(open({ store })).rejects.toMatchObject(refusal('unavailable', 'cannot be opened'));
  });
});

test("a tenant made again is born after its namesake's deletion, also when both lose a race", async () => {
  const store = scratchFolder();
  const [{ authority }, rival] = [await openExample({ store }), await open({ store })];
  const engine = engineOf(authority);
  const append = engine.store.append.bind(engine.store);
  jest.spyOn(engine.store, 'append').mockImplementationOnce(async (entries) => {
    for (const name of ['a#AVIS', 'b#AVIS']) await rival.tenant('AVIS').create(name);
    return append(entries);
  });
  const [deletion] = await Promise.all([authority.deleteTenant('UTSA'), authority.createTenant('UTSA')]);
  expect(engine.view.tenant('UTSA').born).toBeGreaterThan(deletion.revision);
});

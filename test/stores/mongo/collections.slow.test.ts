import { type Authority, openAuthority } from 'cttm';
import { Mongoose } from 'mongoose';
import { SCHEMAS } from '../../../models';
import { withFact } from '../../../src/stores/mongo/checksum';
import { writeDocuments } from '../../../src/stores/mongo/collections';
import { Database } from '../../../src/stores/mongo/database';
import { engineOf } from '../../support/engine';
import { open, openExample, refusal } from '../../support/example';
import { backUp, isSettled, MONGO, restoreCollections, useMongo, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually } from '../../support/scratch';

const hasDiscount = (authority: Authority) => authority.check('bob@UTSA', 'discount%AVIS');

test('the checksum, which is part of the format, takes no account of the order of keys', () => {
  const grant = { kind: 'grant', what: 'a#AVIS', to: 'ann@AVIS', issuer: 'AVIS' } as const;
  expect(withFact(0, grant)).toBe(-1378785237);
  expect(withFact(0, { issuer: 'AVIS', via: undefined, ...grant })).toBe(withFact(0, grant));
  expect(withFact(0, { ...grant, expiresAt: 0 })).not.toBe(withFact(0, grant));
  expect(withFact(0, { ...grant, what: grant.to, to: grant.what })).not.toBe(withFact(0, grant));
});

describeWith([MONGO], 'the collections', () => {
  const server = useMongo();
  let store: string;
  beforeEach(() => {
    store = server.freshUrl();
  });
  const settled = () => eventually(async () => expect(await isSettled(store)).toBe(true));
  const generation = async () => (await withDatabase(store, (db) => db.collection('cttm_meta').findOne()))!.generation;

  test('fit their schemas, are indexed, and are what a new process opens from', async () => {
    const { authority, avis, utsa, shareDiscount } = await openExample({ store });
    await shareDiscount();
    await avis.trust('UTSA', 'gamma', { expiresAt: '2999-01-01' });
    await utsa.configure({ requireConsent: true });
    await utsa.accept('AVIS', 'gamma');
    await utsa.grant('student#UTSA', { to: 'bob@UTSA', expiresAt: '2999-01-01' });
    await avis.issueKey('ann@AVIS', { label: '$ci.é', roles: ['tenant.admin#AVIS'] });
    await utsa.remove('carol@UTSA');
    await utsa.create('Carol@UTSA');
    await authority.createTenant('HERTZ');
    await authority.deleteTenant('HERTZ');
    await engineOf(authority).records.set('session', 'text', 60_000);
    await settled();

    const backup = await backUp(store);
    const mongoose = new Mongoose({ autoCreate: false, autoIndex: false });
    for (const [name, schema] of Object.entries(SCHEMAS)) {
      const Model = mongoose.model(name, schema.clone());
      for (const document of backup[`cttm_${name}`] ?? []) await new Model(document).validate();
    }
    expect(backup.cttm_users).toContainEqual(expect.objectContaining({ name: 'bob@UTSA', tenant: 'UTSA' }));
    expect(backup.cttm_users).toContainEqual(expect.objectContaining({ _id: 'user\tcarol@UTSA', deleted: true }));
    await withDatabase(store, async (db) => {
      const memberships = db.collection('cttm_memberships');
      expect(await memberships.find({ to: 'bob@UTSA' }).toArray()).toMatchObject([{ what: 'student#UTSA' }]);
      expect((await memberships.indexes()).map(({ name }) => name).sort()).toEqual(['_id_', 'to_1', 'what_1']);
    });

    // Without the start of the log, only the collections can give the policy.
    await withDatabase(store, (db) => db.collection('cttm_log').deleteMany({ last: { $lt: 5 } }));
    expect(await hasDiscount(await open({ store }))).toBe(true);
  });

  test('a write applies only over an older one, in whatever order they come', async () => {
    const connection = await new Mongoose().createConnection(store).asPromise();
    const write = (...documents) => writeDocuments(new Database(connection, 'cttm'), 'roles', documents);
    const role = (generation, revision) => ({ _id: 'a', generation, revision, name: '$name#AVIS' });
    const marker = { _id: 'a', generation: 1, revision: 3, deleted: true };
    const stored = async () => (await backUp(store)).cttm_roles;
    try {
      await write(marker);
      await write(role(1, 2));
      expect(await stored()).toEqual([marker]);
      await write(role(1, 5), marker, role(1, 4));
      expect(await stored()).toEqual([role(1, 5)]);
      await write(role(2, 1));
      await write(role(1, 9));
      expect(await stored()).toEqual([role(2, 1)]);
    } finally {
      await connection.close();
    }
  });

  test('that are ahead of the checkpoint are wound back, and need no rebuild', async () => {
    const { authority, utsa, shareDiscount } = await openExample({ store });
    await shareDiscount();
    await settled();
    const [{ cttm_meta }, was] = [await backUp(store), await generation()];
    await utsa.remove('bob@UTSA');
    await utsa.create('BOB@UTSA');
    await settled();
    await authority.close();
    await restoreCollections(store, { cttm_meta });

    const reopened = await open({ store });
    expect([await hasDiscount(reopened), await generation()]).toEqual([false, was]);
    expect(engineOf(reopened).view.name('bob@UTSA')?.name).toBe('BOB@UTSA');
  });

  const edit = (name, filter, update) => withDatabase(store, (db) => db.collection(name).updateOne(filter, update));
  const DAMAGE = {
    'grants copied before a revocation': ({ cttm_grants }) => restoreCollections(store, { cttm_grants }),
    'users lost': () => restoreCollections(store, { cttm_users: [] }),
    'a trust widened by hand': () => edit('cttm_trusts', {}, { $unset: { scope: 1 } }),
    'a name made a number by hand': () => edit('cttm_users', { name: 'bob@UTSA' }, { $set: { name: 7 } }),
    'a document from beyond the log': ({ cttm_grants }) =>
      restoreCollections(store, { cttm_grants: cttm_grants.map((grant) => ({ ...grant, revision: 99 })) }),
  };

  test.each(Object.keys(DAMAGE))('with %s are not believed, and are rebuilt', async (damage) => {
    const { authority, utsa, shareDiscount } = await openExample({ store });
    await shareDiscount();
    await settled();
    const shared = await backUp(store);
    await utsa.revoke('customer#AVIS', { from: 'student#UTSA' });
    await settled();
    await authority.close();
    const [sound, was] = [await backUp(store), await generation()];
    await DAMAGE[damage](shared);

    const reopened = await open({ store });
    expect([await hasDiscount(reopened), await reopened.check('bob@UTSA', 'library%UTSA')]).toEqual([false, true]);
    await settled();
    expect(await generation()).toBeGreaterThan(was);
    const rebuilt = await backUp(store);
    const contents = (documents) => new Set(documents.map(({ generation, ...document }) => document));
    for (const name of ['cttm_grants', 'cttm_users', 'cttm_trusts']) {
      expect(contents(rebuilt[name])).toEqual(contents(sound[name]));
    }
  });

  test('lose what a restored log no longer holds', async () => {
    const { authority, shareDiscount } = await openExample({ store });
    const { cttm_log } = await backUp(store);
    await shareDiscount();
    await settled();
    await authority.close();
    await restoreCollections(store, { cttm_log });
    expect(await hasDiscount(await open({ store }))).toBe(false);
    await settled();
    expect((await backUp(store)).cttm_trusts).toEqual([]);
  });

  test('a newer format is refused, at opening and in the log', async () => {
    const authority = await open({ store, maxStalenessMs: 0 });
    await withDatabase(store, (db) =>
      db.collection('cttm_log').insertOne({ _id: 1, last: 1, lastId: 'a', format: 98, entries: [] }),
    );
    await expect(hasDiscount(authority)).rejects.toMatchObject(refusal('unavailable', 'format version 98'));
    await edit('cttm_meta', {}, { $set: { format: 99 } });
    await expect(openAuthority({ store })).rejects.toMatchObject(refusal('unavailable', 'format version 99'));
  });

  test('a log with a hole in it is refused', async () => {
    await (await openExample({ store })).authority.close();
    await withDatabase(store, (db) => db.collection('cttm_log').deleteOne({ _id: 3 }));
    await restoreCollections(store, { cttm_meta: [] });
    await expect(openAuthority({ store })).rejects.toMatchObject(refusal('unavailable', 'breaks off after revision 2'));
  });
});

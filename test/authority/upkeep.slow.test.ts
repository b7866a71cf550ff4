import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Authority } from 'cttm';
import { EMPTY_LOG } from '../../src/policy/facts/entries';
import { engineOf, replicaOf } from '../support/engine';
import { open, openExample, refusal } from '../support/example';
import { isSettled, MONGO, useMongo, withDatabase } from '../support/mongo';
import { describeWith } from '../support/programs';
import { folderOfFormat } from '../support/released-stores';
import { eventually, scratchFolder } from '../support/scratch';

const DAY = 86_400_000;
const START = Date.UTC(2026, 0, 1);
const day = (count: number) => new Date(START + count * DAY);
const newFile = () => join(scratchFolder(), 'log.jsonl');
const linesOf = (file: string) =>
  readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const manyUsers = (length: number) =>
  Array.from({ length }, (_, at) => ({ op: 'create' as const, name: `early${at}@AVIS` }));

test('removeExpiredGrants removes what expired before the date, and nothing else', async () => {
  let now = START;
  const { authority, avis, utsa } = await openExample({ now: () => now });
  await authority.defineCatalog({ permissions: ['read'], roles: { viewer: { permissions: ['read'] } } });
  await avis.trust('UTSA', 'gamma');
  await utsa.grant('customer#AVIS', { to: 'student#UTSA', expiresAt: day(1) });
  await avis.grant('refund%AVIS', { to: 'viewer#AVIS', expiresAt: day(1) });
  await avis.grant('customer#AVIS', { to: 'bob@UTSA', expiresAt: day(1) });
  await avis.grant('refund%AVIS', { to: 'ann@AVIS', expiresAt: day(5) });
  await avis.grant('customer#AVIS', { to: 'ann@AVIS', expiresAt: day(20) });
  now = +day(10);
  const remove = (dryRun?: boolean) => authority.removeExpiredGrants({ before: day(5), dryRun });
  expect([await remove(true), await remove(), await remove()]).toMatchObject([
    { grants: 3, changed: false },
    { grants: 3, changed: true },
    { grants: 0, changed: false },
  ]);
  const dated = (await avis.grants()).items.filter(({ expiresAt }) => expiresAt);
  expect(dated.map(({ to }) => to)).toEqual(['ann@AVIS', 'ann@AVIS']);
  expect((await utsa.audit({ action: 'removeExpiredGrants' })).items).toMatchObject([{ effects: [{}, {}] }]);
  for (const before of [day(11), undefined, 'soon'])
    await expect(authority.removeExpiredGrants({ before } as never)).rejects.toMatchObject(
      refusal('invalid', 'before'),
    );
});

/** Revisions 1 to 8 on day 0, with a revocation, and 9 on day 2. It is day 3. */
async function openAged(store: string, users = 2) {
  const clock = { now: START };
  const example = await openExample({ store, now: () => clock.now });
  await example.shareDiscount();
  await example.avis.apply(manyUsers(users));
  await example.utsa.revoke('student#UTSA', { from: 'bob@UTSA' });
  clock.now = +day(2);
  await example.utsa.grant('student#UTSA', { to: 'carol@UTSA' });
  clock.now = +day(3);
  const archive = (before: number, file = newFile()) => example.authority.archiveLog({ before: day(before), file });
  return { ...example, clock, archive, engine: engineOf(example.authority) };
}

/** A new authority that has only been given a store's log. */
async function rebuiltFromLog(authority: Authority) {
  const { store } = engineOf(authority);
  const copy = await open();
  const replica = replicaOf(copy);
  replica.store = { readAfter: store.readAfter.bind(store) };
  await replica.poll();
  return copy;
}

function onEachStore(freshStore: () => string) {
  test('the old entries move to the file, and the facts can be rebuilt, also after a second time', async () => {
    const [store, file] = [freshStore(), newFile()];
    const { authority, avis, archive, clock, engine } = await openAged(store, 4_000);
    const heard: string[] = [];
    const other = (await open({ store })).on('change', ({ action }) => heard.push(action));
    const result = { entries: 8, archivedThrough: 8 };
    expect(await authority.archiveLog({ before: day(1), file, dryRun: true })).toEqual(result);
    expect(existsSync(file)).toBe(false);
    expect(await archive(1, file)).toEqual(result);
    expect([...new Set(linesOf(file).map(({ revision }) => revision))]).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(linesOf(file).flatMap(({ revision, effects }) => (revision === 7 ? effects : []))).toHaveLength(4_000);
    expect(statSync(file).mode & 0o77).toBe(0);
    expect(await engine.store.history({ after: 0, before: 99, limit: 99 })).toMatchObject([{ revision: 9 }]);
    expect(await archive(1, file)).toEqual({ entries: 0, archivedThrough: 8 });
    await expect(archive(3, file)).rejects.toMatchObject(refusal('conflict', 'exists'));

    await other.tenant('AVIS').remove('early0@AVIS');
    clock.now = +day(99_999);
    expect(await authority.archiveLog({ before: new Date(clock.now), file: newFile() })).toEqual({
      entries: 2,
      archivedThrough: 10,
    });
    await avis.remove('early1@AVIS');
    await engineOf(other).refresh();
    const policy = await authority.exportPolicy();
    for (const each of [
      other,
      await open({ store }),
      await open({ store, onDemand: true }),
      await rebuiltFromLog(authority),
    ])
      expect(await each.exportPolicy()).toBe(policy);
    expect(heard).not.toContain('reload');
  });

  test('the audit trail and ifRevision say where the archive starts', async () => {
    const { authority, utsa, archive } = await openAged(freshStore());
    await archive(1);
    expect(await utsa.audit()).toMatchObject({ items: [{ revision: 9 }], archivedBefore: day(1).toISOString() });
    expect(await utsa.audit({ since: day(2) })).not.toHaveProperty('archivedBefore');
    await expect(utsa.effects(8)).rejects.toMatchObject(refusal('not_found', 'archived'));
    const createAt = (ifRevision: number) => authority.tenant('UTSA', { ifRevision }).create('dave@UTSA');
    await expect(createAt(7)).rejects.toMatchObject(refusal('conflict', 'archived'));
    expect(await createAt(8)).toMatchObject({ changed: true });
    expect(await (await authority.createTenant('NEW')).audit()).not.toHaveProperty('archivedBefore');
  });

  test('a process that was behind the edge reloads, and what it was writing is not added there', async () => {
    const store = freshStore();
    const { utsa, avis, archive, clock, engine } = await openAged(store);
    const behind = await open({ store, maxStalenessMs: 0 });
    const [heard, theirs] = [[] as string[], engineOf(behind).store];
    behind.on('change', ({ action }) => heard.push(action));
    const deaf = jest.spyOn(theirs, 'readAfter').mockRejectedValue(new Error());
    const [ninth] = await engine.store.history({ after: 8, before: 10, limit: 1 });
    await utsa.revoke('student#UTSA', { from: 'carol@UTSA' });
    await avis.create('late@AVIS');
    clock.now = +day(4);
    await archive(4);
    for (const { revision, id } of [EMPTY_LOG, ninth!])
      expect(await theirs.append([{ ...ninth!, revision: revision + 1, previous: id, id: 'late' }])).toBe(false);
    deaf.mockRestore();
    expect(await behind.check('carol@UTSA', 'library%UTSA')).toBe(false);
    expect(heard).toEqual(['reload']);
  });

  test('stopped before the old entries are deleted, it leaves a sound store, and the next run ends the work', async () => {
    const { authority, archive, engine, utsa } = await openAged(freshStore());
    jest.spyOn(engine.store.archive!, 'sweep').mockRejectedValueOnce(new Error());
    await expect(archive(1)).rejects.toMatchObject(refusal('unavailable'));
    expect(await (await rebuiltFromLog(authority)).exportPolicy()).toBe(await authority.exportPolicy());
    expect((await utsa.audit()).items).toHaveLength(1);
    await archive(1);
    expect(await engine.store.history({ after: 0, before: 9, limit: 99 })).toEqual([]);
  });

  test('of two at once, one cuts the log', async () => {
    const { authority, archive } = await openAged(freshStore());
    const outcomes = await Promise.allSettled([archive(1), archive(1)]);
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    expect(await (await rebuiltFromLog(authority)).exportPolicy()).toBe(await authority.exportPolicy());
  });
}

describe('archiveLog in a folder', () => onEachStore(scratchFolder));

describeWith([MONGO], 'archiveLog on MongoDB', () => {
  const mongo = useMongo();
  onEachStore(() => mongo.freshUrl());

  test('the collections are rebuilt from the log and its parts alone, and no old part is left', async () => {
    const store = mongo.freshUrl();
    const { authority, archive } = await openAged(store, 4_000);
    await archive(1);
    const policy = await authority.exportPolicy();
    await authority.close();
    await withDatabase(store, async (db) => {
      for (const { name } of await db.listCollections().toArray())
        if (!/_(log|parts)$/.test(name)) await db.dropCollection(name);
      const [first] = await db.collection('cttm_log').find().sort({ _id: 1 }).toArray();
      expect(await db.collection('cttm_parts').countDocuments()).toBe(first!.entries[0].parts);
    });
    expect(await (await open({ store })).exportPolicy()).toBe(policy);
    await eventually(async () => expect(await isSettled(store)).toBe(true));
    for (const onDemand of [false, true]) {
      const reopened = await open({ store, onDemand });
      expect(await reopened.exportPolicy()).toBe(policy);
      expect(engineOf(reopened).view.gaps !== undefined).toBe(onDemand);
    }
  });
});

test('archiveLog refuses a store in memory, and one at format 1 until the upgrade', async () => {
  const options = () => ({ before: new Date(), file: newFile() });
  await expect((await open()).archiveLog(options())).rejects.toMatchObject(refusal('invalid', 'memory'));
  const store = folderOfFormat(1);
  const [authority, later] = [await open({ store }), await open({ store, now: () => +day(99_999) })];
  await expect(later.archiveLog(options())).rejects.toMatchObject(refusal('conflict', 'upgrade'));
  const { revision } = await authority.upgrade();
  expect(await later.archiveLog({ ...options(), before: day(99_999) })).toMatchObject({ archivedThrough: revision });
  expect(await (await rebuiltFromLog(later)).exportPolicy()).toBe(await later.exportPolicy());
});

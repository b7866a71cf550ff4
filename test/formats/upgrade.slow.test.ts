import { join } from 'node:path';
import { formatOf } from '../../src/policy/facts/format';
import { workspace } from '../cli/run';
import { isHeld } from '../engine/demand/support';
import { agreedFacts, type App, DISCOUNT, named, seed, SHARE, startApp, UNSHARE } from '../support/apps';
import { engineOf, NEWEST_FORMAT, openFolder } from '../support/engine';
import { command, proxyTo } from '../support/proxy';
import { open, refusal } from '../support/example';
import { backUp, isSettled, MONGO, restore, restoreCollections, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { eventually, scratchFolder } from '../support/scratch';
import { buildReleased, OLDER_FORMATS, type OlderFormat, RELEASED } from './released';

const UNAVAILABLE = refusal('unavailable');
const TOO_NEW = refusal('unavailable', `format version ${NEWEST_FORMAT}`);

/** It may be ten minutes behind, so that it is not staleness that stops it. */
const startReleased = (format: OlderFormat, store: string, options = {}) =>
  startApp({ store, maxStalenessMs: 600_000, ...options }, buildReleased(format));
const stopsDeciding = (app: App) => eventually(() => expect(app.check(...DISCOUNT)).rejects.toMatchObject(UNAVAILABLE));
const archive = (authority) => authority.archiveLog({ before: new Date(), file: join(scratchFolder(), 'log.jsonl') });

async function opensAt(store: string) {
  const authority = await open({ store });
  const format = formatOf(engineOf(authority).view);
  await authority.close();
  return format;
}

async function expectClosedToReleases(store: string, error: object = UNAVAILABLE) {
  for (const release of OLDER_FORMATS) await expect(startReleased(release, store)).rejects.toMatchObject(error);
  await expect(startReleased(2, store, { onDemand: true })).rejects.toMatchObject(error);
}

/** It opens whole and on demand at this format, and finds nothing amiss. */
async function expectSound(store: string, format: number) {
  for (const onDemand of [false, true]) {
    const authority = await open({ store, onDemand });
    expect([formatOf(engineOf(authority).view), isHeld(authority, 'AVIS')]).toEqual([format, !onDemand]);
    expect(await authority.check(...DISCOUNT)).toBe(true);
    await authority.close();
  }
}

function upgradeSuite(freshStore: () => string, settled: (store: string) => Promise<unknown>) {
  beforeAll(() => OLDER_FORMATS.forEach(buildReleased), 300_000);

  test('a new store starts at the newest format with no revision, and no released version can open it', async () => {
    const store = freshStore();
    const authority = await open({ store });
    expect(await authority.upgrade()).toEqual({ revision: 0, changed: false });
    await expectClosedToReleases(store, TOO_NEW);
    expect(await authority.createTenant('AVIS')).toMatchObject({ revision: 1 });
    expect(await opensAt(store)).toBe(NEWEST_FORMAT);
  });

  test.each(OLDER_FORMATS)(
    'all versions share a store of format %d, until an upgrade stops the released ones',
    async (format) => {
      const store = freshStore();
      const maker = await startReleased(format, store);
      const released = [maker, await startReleased(2, store)];
      const [current, follower] = [await startApp({ store }), await startApp({ store })];
      await seed(current);
      await maker.as(...SHARE);
      const roles = Array.from({ length: 6_000 }, (_, at) => ({ op: 'create', name: `role${at}#AVIS` }));
      await current.as('AVIS', 'apply', roles);
      const late = await startReleased(format, store);
      const before = await agreedFacts({ store }, [...released, late, current]);
      released.push(await startReleased(2, store, { onDemand: true }));
      for (const app of released) expect(await app.check(...DISCOUNT)).toBe(true);
      expect(await current.ask('format')).toBe(format);

      // This one wakes only when later changes have followed the upgrade.
      late.pause();
      const { revision } = await current.ask('policy');
      const raced = await Promise.all([current.ask('call', 'upgrade'), (await open({ store })).upgrade()]);
      expect(raced).toContainEqual({ revision: revision + 1, changed: true });
      expect(raced).toContainEqual({ revision: revision + 1, changed: false });
      await expect(maker.as('AVIS', 'create', 'never#AVIS')).rejects.toMatchObject(UNAVAILABLE);
      for (const app of released) await stopsDeciding(app);
      await expectClosedToReleases(store);
      await eventually(async () => expect(await follower.ask('format')).toBe(NEWEST_FORMAT));
      expect(await agreedFacts({ store }, [current, follower])).toEqual(before);
      await settled(store);
      await expectSound(store, NEWEST_FORMAT);

      await follower.as(...UNSHARE);
      late.resume();
      await stopsDeciding(late);
      expect(await late.ask('policy')).toMatchObject({ revision });
    },
  );

  test.each(OLDER_FORMATS)(
    'a store that began at format %d does at format 2 all that it did, and after the upgrade',
    async (format) => {
      const store = freshStore();
      const maker = await startReleased(format, store);
      await seed(maker);
      await maker.ask('call', 'close');
      const released = await startReleased(2, store, { maxStalenessMs: 1_000 });
      await released.ask('call', 'upgrade');
      const authority = await open({ store });
      await authority.tenant('UTSA').grant('customer#AVIS', { to: 'student#UTSA' });
      await archive(authority);
      await settled(store);
      await expectSound(store, 2);
      const lean = await startReleased(2, store, { onDemand: true, maxStalenessMs: 1_000 });
      expect(await lean.check(...DISCOUNT)).toBe(true);
      await lean.as('AVIS', 'create', 'later#AVIS');
      await lean.ask('call', 'archiveLog', { before: new Date(), file: join(scratchFolder(), 'log.jsonl') });
      await Promise.all([released.ask('call', 'close'), lean.ask('call', 'close')]);

      await authority.upgrade();
      await settled(store);
      await expectSound(store, NEWEST_FORMAT);
      await archive(authority);
      await expectSound(store, NEWEST_FORMAT);
      await expectClosedToReleases(store);
      await authority.createTenant('HERTZ');
      expect(await archive(authority)).toMatchObject({ entries: 1 });
      await expectSound(store, NEWEST_FORMAT);
    },
  );

  test('no process of format 1 can decide on a store that has a condition', async () => {
    const store = freshStore();
    const released = await startReleased(1, store);
    await seed(released);
    await released.as(...SHARE);
    const authority = await open({ store });
    const [avis, utsa, when] = [authority.tenant('AVIS'), authority.tenant('UTSA'), 'context.mfa'];
    const narrow = () => avis.grant('discount%AVIS', { to: 'customer#AVIS', when });
    const grants = [{ what: 'discount%AVIS', to: 'customer#AVIS', when }];
    for (const change of [
      narrow,
      () => avis.trust('UTSA', 'alpha', { when }),
      () => avis.updateTrust('UTSA', 'gamma', { when }),
      () => authority.applyPolicy(JSON.stringify({ version: 1, tenants: { AVIS: { grants } } })),
      () => authority.defineCatalog({ permissions: ['a'], roles: { b: { permissions: [{ name: 'a', when }] } } }),
      () => utsa.updateUser('bob@UTSA', { attributes: { year: 1 } }),
      () => utsa.shareAttributes('AVIS', ['year']),
    ]) {
      await expect(change()).rejects.toThrow('upgrade');
    }
    expect(await released.check(...DISCOUNT)).toBe(true);

    await authority.upgrade();
    await narrow();
    expect(await authority.check(...DISCOUNT)).toBe(false);
    await stopsDeciding(released);
    await expectClosedToReleases(store);
  });

  test.each(OLDER_FORMATS)('an empty store of format %d is upgraded by the command', async (format) => {
    const store = freshStore();
    const released = await startReleased(format, store);
    const upgrade = () => JSON.parse(workspace().cttm('upgrade --json', { env: { CTTM_STORE: store } }).stdout);
    expect(upgrade()).toEqual({ revision: 1, changed: true });
    expect(upgrade()).toEqual({ revision: 1, changed: false });
    await stopsDeciding(released);
  });
}

describeWith([RELEASED], 'upgrading a folder', () => {
  upgradeSuite(scratchFolder, async () => undefined);

  test('a minute after the upgrade, a released version is told why it cannot open the folder', async () => {
    const store = scratchFolder();
    await (await startReleased(2, store)).kill();
    await (await open({ store })).upgrade();
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
    expect(await opensAt(store).finally(() => clock.mockRestore())).toBe(NEWEST_FORMAT);
    await expectClosedToReleases(store, TOO_NEW);
  });

  test('this version stops deciding at once on a format that it does not know', async () => {
    const store = scratchFolder();
    const app = await startApp({ store, maxStalenessMs: 600_000 });
    const folder = await openFolder(store);
    await folder.tables.write(() => folder.tables.meta.putSync('format', NEWEST_FORMAT + 1));
    await folder.release();
    await stopsDeciding(app);
  });
});

test('the command makes no store to upgrade', () => {
  expect(workspace().cttm('upgrade')).toMatchObject({ status: 2, stderr: expect.stringContaining('no store') });
});

describeWith([RELEASED, MONGO], 'upgrading MongoDB', () => {
  const server = useMongo();
  const settled = (store: string) => eventually(async () => expect(await isSettled(store)).toBe(true));
  upgradeSuite(() => server.freshUrl(), settled);

  async function releasedStore(format: OlderFormat) {
    const store = server.freshUrl();
    const released = await startReleased(format, store);
    await seed(released);
    await settled(store);
    return { store, released };
  }

  describe.each(OLDER_FORMATS)('from format %d', (format) => {
    test('an upgrade that is killed before its commit has moved nothing, and can be repeated', async () => {
      const { store, released } = await releasedStore(format);
      const proxy = await proxyTo(store);
      const victim = await startApp({ store: proxy.url });
      const caught = proxy.holdNext(command('insert', 'log'));
      victim.ask('call', 'upgrade').catch(() => {});
      await caught;
      await victim.kill();

      await released.as('AVIS', 'create', 'meanwhile#AVIS');
      expect(await opensAt(store)).toBe(format);
      expect(await (await open({ store })).upgrade()).toMatchObject({ changed: true });
      await stopsDeciding(released);
      await expectClosedToReleases(store, TOO_NEW);
      expect(await agreedFacts({ store }, [])).toContainEqual(named('meanwhile#AVIS'));
    });

    test('the log alone keeps the format', async () => {
      const { store, released } = await releasedStore(format);
      await released.kill();
      const [fromOlder, fromNewest] = [await backUp(store), server.freshUrl()];
      for (const url of [store, fromNewest]) {
        const authority = await open({ store: url });
        await authority.upgrade();
        await authority.createTenant('HERTZ');
        await authority.close();
      }

      for (const [{ cttm_log }, expected] of [
        [fromOlder, format],
        [await backUp(store), NEWEST_FORMAT],
        [await backUp(fromNewest), NEWEST_FORMAT],
      ] as const) {
        const copy = server.freshUrl();
        await restore(copy, { cttm_log });
        // It fails, but may leave a meta document that says its own format.
        if (expected > format) await expect(startReleased(format, copy)).rejects.toThrow();
        expect(formatOf(engineOf(await open({ store: copy })).view)).toBe(expected);
        await settled(copy);
        expect((await backUp(copy)).cttm_meta).toMatchObject([{ format: expected }]);
      }
    });

    test('a process on a new store learns that an older backup was restored under it', async () => {
      const { cttm_log } = await backUp((await releasedStore(format)).store);
      const store = server.freshUrl();
      const app = await startApp({ store });
      await restoreCollections(store, { cttm_log });
      await app.ask('reach', 4);
      expect(await app.ask('format')).toBe(format);
    });
  });

  test('a snapshot that stands for the upgrade stops a released process as the upgrade would', async () => {
    const { store, released } = await releasedStore(2);
    await released.ask('call', 'close');
    const authority = await open({ store });
    await authority.upgrade();
    await archive(authority);
    const [{ cttm_log, cttm_parts }, empty] = [await backUp(store), server.freshUrl()];
    const app = await startReleased(2, empty);
    await restoreCollections(empty, { cttm_parts, cttm_log });
    await eventually(() => expect(app.check(...DISCOUNT)).rejects.toThrow());
  });

  test('an upgrade from format 2 rebuilds no collection', async () => {
    const { store, released } = await releasedStore(2);
    await released.as(...SHARE);
    const [{ generation }] = (await backUp(store)).cttm_meta;
    await (await open({ store })).upgrade();
    await settled(store);
    await expectSound(store, NEWEST_FORMAT);
    expect((await backUp(store)).cttm_meta).toMatchObject([{ generation }]);
  });

  test('this version stops deciding at once at an upgrade that it does not know', async () => {
    const store = server.freshUrl();
    const app = await startApp({ store, maxStalenessMs: 600_000 });
    const formats = { format: NEWEST_FORMAT, nextFormat: NEWEST_FORMAT + 1 };
    await restoreCollections(store, { cttm_log: [{ _id: 1, last: 1, lastId: 'a', ...formats, entries: [] }] });
    await stopsDeciding(app);
  });
});

import { engineOf } from '../../src/authority/authority';
import { isUpgraded } from '../../src/policy/facts/format';
import { workspace } from '../cli/run';
import { agreedFacts, type App, DISCOUNT, named, seed, SHARE, startApp, UNSHARE } from '../processes/apps';
import { command, proxyTo } from '../processes/proxy';
import { open, refusal } from '../support/example';
import { backUp, isSettled, MONGO, restore, restoreCollections, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { eventually, scratchFolder } from '../support/scratch';
import { buildReleased, RELEASED } from './released';

const UNAVAILABLE = refusal('unavailable');
const TOO_NEW = refusal('unavailable', 'format version 2');

/** It may be ten minutes behind, so that it is not staleness that stops it. */
const startReleased = (store: string) => startApp({ store, maxStalenessMs: 600_000 }, buildReleased());
const stopsDeciding = (app: App) => eventually(() => expect(app.check(...DISCOUNT)).rejects.toMatchObject(UNAVAILABLE));
const opensUpgraded = async (store: string) => isUpgraded(engineOf(await open({ store })).view);

function upgradeSuite(freshStore: () => string) {
  beforeAll(buildReleased, 300_000);

  test('a new store starts at format 2 with no revision, and the released version cannot open it', async () => {
    const store = freshStore();
    const authority = await open({ store });
    expect(await authority.upgrade()).toEqual({ revision: 0, changed: false });
    await expect(startReleased(store)).rejects.toMatchObject(TOO_NEW);
    expect(await authority.createTenant('AVIS')).toMatchObject({ revision: 1 });
    expect(await opensUpgraded(store)).toBe(true);
  });

  test('both versions share a store of format 1, until an upgrade stops the released one', async () => {
    const store = freshStore();
    const released = await startReleased(store);
    const [current, follower] = [await startApp({ store }), await startApp({ store })];
    await seed(current);
    await released.as(...SHARE);
    const roles = Array.from({ length: 6_000 }, (_, at) => ({ op: 'create', name: `role${at}#AVIS` }));
    await current.as('AVIS', 'apply', roles);
    const lateReleased = await startReleased(store);
    const before = await agreedFacts({ store }, [released, lateReleased, current]);
    expect([await released.check(...DISCOUNT), await current.ask('isUpgraded')]).toEqual([true, false]);

    // This one wakes only when later changes have followed the upgrade.
    lateReleased.pause();
    const { revision } = await current.ask('policy');
    const raced = await Promise.all([current.ask('call', 'upgrade'), (await open({ store })).upgrade()]);
    expect(raced).toContainEqual({ revision: revision + 1, changed: true });
    expect(raced).toContainEqual({ revision: revision + 1, changed: false });
    await expect(released.as('AVIS', 'create', 'never#AVIS')).rejects.toMatchObject(UNAVAILABLE);
    await stopsDeciding(released);
    await expect(startReleased(store)).rejects.toMatchObject(TOO_NEW);
    await eventually(async () => expect(await follower.ask('isUpgraded')).toBe(true));
    expect(await agreedFacts({ store }, [current, follower])).toEqual(before);

    await follower.as(...UNSHARE);
    lateReleased.resume();
    await stopsDeciding(lateReleased);
    expect(await lateReleased.ask('policy')).toMatchObject({ revision });
    expect(await opensUpgraded(store)).toBe(true);
  });

  test('no released process can decide on a store that has a condition', async () => {
    const store = freshStore();
    const released = await startReleased(store);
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
    await expect(startReleased(store)).rejects.toMatchObject(TOO_NEW);
  });

  test('an empty store of format 1 is upgraded by the command', async () => {
    const store = freshStore();
    const released = await startReleased(store);
    const upgrade = () => JSON.parse(workspace().cttm('upgrade --json', { env: { CTTM_STORE: store } }).stdout);
    expect(upgrade()).toEqual({ revision: 1, changed: true });
    expect(upgrade()).toEqual({ revision: 1, changed: false });
    await stopsDeciding(released);
  });
}

describeWith([RELEASED], 'upgrading a folder', () => upgradeSuite(scratchFolder));

test('the command makes no store to upgrade', () => {
  expect(workspace().cttm('upgrade')).toMatchObject({ status: 2, stderr: expect.stringContaining('no store') });
});

describeWith([RELEASED, MONGO], 'upgrading MongoDB', () => {
  const server = useMongo();
  upgradeSuite(() => server.freshUrl());
  const settled = (store: string) => eventually(async () => expect(await isSettled(store)).toBe(true));

  async function releasedStore() {
    const store = server.freshUrl();
    const released = await startReleased(store);
    await seed(released);
    await settled(store);
    return { store, released };
  }

  test('an upgrade that is killed before its commit has moved nothing, and can be repeated', async () => {
    const { store, released } = await releasedStore();
    const proxy = await proxyTo(store);
    const victim = await startApp({ store: proxy.url });
    const caught = proxy.holdNext(command('insert', 'log'));
    victim.ask('call', 'upgrade').catch(() => {});
    await caught;
    await victim.kill();

    await released.as('AVIS', 'create', 'meanwhile#AVIS');
    expect(await opensUpgraded(store)).toBe(false);
    expect(await (await open({ store })).upgrade()).toMatchObject({ changed: true });
    await stopsDeciding(released);
    expect(await agreedFacts({ store }, [])).toContainEqual(named('meanwhile#AVIS'));
  });

  test('the log alone keeps the format', async () => {
    const { store, released } = await releasedStore();
    await released.kill();
    const [fromFirst, fromSecond] = [await backUp(store), server.freshUrl()];
    for (const url of [store, fromSecond]) {
      const authority = await open({ store: url });
      await authority.upgrade();
      await authority.createTenant('HERTZ');
      await authority.close();
    }

    for (const [{ cttm_log }, wasUpgraded] of [
      [fromFirst, false],
      [await backUp(store), true],
      [await backUp(fromSecond), true],
    ] as const) {
      const copy = server.freshUrl();
      await restore(copy, { cttm_log });
      // It fails, but leaves a meta document that says format 1.
      if (wasUpgraded) await expect(startReleased(copy)).rejects.toThrow();
      expect(await opensUpgraded(copy)).toBe(wasUpgraded);
      await settled(copy);
      expect((await backUp(copy)).cttm_meta).toMatchObject([{ format: wasUpgraded ? 2 : 1 }]);
    }
  });

  test('a process on a new store learns that a backup of format 1 was restored under it', async () => {
    const { cttm_log } = await backUp((await releasedStore()).store);
    const store = server.freshUrl();
    const app = await startApp({ store });
    await restoreCollections(store, { cttm_log });
    await app.ask('reach', 4);
    expect(await app.ask('isUpgraded')).toBe(false);
  });
});

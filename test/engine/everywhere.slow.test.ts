import { engineOf } from '../support/engine';
import { open, refusal } from '../support/example';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { REDIS, useRedis } from '../support/redis';
import { eventually, scratchFolder } from '../support/scratch';
import { DISCOUNT, seed, SHARE, startApp } from '../support/apps';
import { proxyTo } from '../support/proxy';

/** A process that allows Bob's discount, and a writer that takes it away. */
async function openPair(ours: { store: string; redis?: string }, theirs: object) {
  const app = await startApp({ store: ours.store, ...theirs });
  await seed(app);
  await app.as(...SHARE);
  const writer = await open({ ...ours, maxStalenessMs: 0 });
  const revoke = async () => (await writer.tenant('UTSA').revoke('customer#AVIS', { from: 'student#UTSA' })).revision;
  const { bulletin } = engineOf(writer).store;
  const listed = async () =>
    Object.values((await bulletin.roster()).members).filter((each) => each.maxStalenessMs).length;
  expect(await app.check(...DISCOUNT)).toBe(true);
  return { app, writer, revoke, listed };
}

function onEachStore(freshStore: () => string) {
  test('a healthy process has the revision, and one that has closed is not waited for', async () => {
    const store = freshStore();
    const { app, writer, revoke } = await openPair({ store }, { maxStalenessMs: 3_600_000 });
    await (await open({ store, maxStalenessMs: 3_600_000 })).close();
    const revision = await revoke();
    await Promise.all([writer.everywhere(revision), writer.everywhere(revision)]);
    expect((await app.ask('policy')).revision).toBe(revision);
  });

  test('a paused process is waited out by its own bound, denies when it wakes, and is listed again', async () => {
    const { app, writer, revoke, listed } = await openPair({ store: freshStore() }, { maxStalenessMs: 1_500 });
    app.pause();
    const revision = await revoke();
    await expect(writer.everywhere(revision, { timeoutMs: 200 })).rejects.toMatchObject(
      refusal('unavailable', 'The change is made'),
    );
    await writer.everywhere(revision);
    expect(await listed()).toBe(0);
    const answer = app.check(...DISCOUNT);
    app.resume();
    expect(await answer).toBe(false);
    await eventually(async () => expect(await listed()).toBe(1));
  });

  test('a killed process is waited out, and taken off the list', async () => {
    const { app, writer, revoke, listed } = await openPair({ store: freshStore() }, { maxStalenessMs: 300 });
    await app.kill();
    await writer.everywhere(await revoke());
    expect(await listed()).toBe(0);
  });
}

describe('in a folder', () => onEachStore(scratchFolder));

describeWith([MONGO], 'on MongoDB', () => {
  const mongo = useMongo();
  onEachStore(() => mongo.freshUrl());

  test('a process that cannot answer a roll call stops deciding, though it can read', async () => {
    const store = mongo.freshUrl();
    const [writer, mute] = [await open({ store }), await open({ store, maxStalenessMs: 700 })];
    jest.spyOn(engineOf(mute).store.bulletin, 'answer').mockRejectedValue(new Error());
    await writer.everywhere((await writer.createTenant('AVIS')).revision);
    await expect(mute.check(...DISCOUNT)).rejects.toMatchObject(refusal('unavailable'));
  });

  test('a process that is cut off has stopped deciding', async () => {
    const store = mongo.freshUrl();
    const proxy = await proxyTo(store);
    const { app, writer, revoke } = await openPair({ store }, { store: proxy.url, maxStalenessMs: 1_500 });
    proxy.silence();
    await writer.everywhere(await revoke());
    await expect(app.check(...DISCOUNT)).rejects.toMatchObject(refusal('unavailable'));
  });
});

describeWith([REDIS], 'with Redis', () => {
  const redis = useRedis();

  test('a process is waited for though Redis has forgotten everything, or is down', async () => {
    const options = { store: scratchFolder(), redis: redis.url };
    const { app, writer, revoke } = await openPair(options, { redis: redis.url, maxStalenessMs: 3_600_000 });
    app.pause();
    await redis.stop();
    await redis.start();
    const revision = await revoke();
    await expect(writer.everywhere(revision, { timeoutMs: 300 })).rejects.toMatchObject(refusal('unavailable'));
    await redis.stop();
    app.resume();
    await writer.everywhere(revision);
    expect(await app.check(...DISCOUNT)).toBe(false);
  });
});

test('a process that cannot answer a roll call in a folder decides only on the newest policy and logouts', async () => {
  const store = scratchFolder();
  const { writer, revoke } = await openPair({ store }, { maxStalenessMs: 300 });
  const mute = await open({ store, maxStalenessMs: 700 });
  const engine = engineOf(mute);
  jest.spyOn(engine.store.bulletin, 'answer').mockRejectedValue(new Error());
  await writer.everywhere(0);
  await eventually(() => expect(engine.isFresh).toBe(true));
  expect(await mute.check(...DISCOUNT)).toBe(true);

  // It has been struck off, so nobody waits for it.
  await revoke();
  expect(await mute.check(...DISCOUNT)).toBe(false);
  const signIn = { id: 'bob', user: 'bob@UTSA', startedAt: Date.now(), expiresAt: Date.now() + 60_000 };
  await engineOf(writer).endedSignIns.end([signIn]);
  await engine.ready();
  expect(engine.endedSignIns.has(signIn)).toBe(true);
});

test('it refuses what is no revision, and ends with the authority', async () => {
  const store = scratchFolder();
  const [authority, mute] = [await open({ store }), await open({ store })];
  for (const revision of [undefined, -1, '1', 1])
    await expect(authority.everywhere(revision as number)).rejects.toMatchObject(refusal('invalid', 'revision'));
  jest.spyOn(engineOf(mute).store.bulletin, 'answer').mockRejectedValue(new Error());
  const waiting = authority.everywhere(0).catch((error) => error);
  await eventually(async () => expect((await engineOf(mute).store.bulletin.roster()).called).toBeGreaterThan(0));
  await authority.close();
  expect(await waiting).toMatchObject(refusal('unavailable', 'closed'));
});

import { refusal } from '../support/example';
import { backUp, isSettled, MONGO, MongoServer, restore, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { REDIS, useRedis } from '../support/redis';
import { eventually } from '../support/scratch';
import { agreedFacts, type App, DISCOUNT, named, seed, SHARE, SHARED, startApp, UNSHARE } from '../support/apps';
import { proxyTo } from '../support/proxy';

const comesToAnswer = (app: App, allowed: boolean) =>
  eventually(async () => expect(await app.check(...DISCOUNT)).toBe(allowed));

describeWith([MONGO, REDIS], 'processes in an outage', () => {
  const [server, redis] = [useMongo(), useRedis()];

  /** One process may be ten minutes behind the store, and one a second. Only the latter listens for errors. */
  async function rideOut(store: string, begin: () => unknown, end: () => unknown) {
    const [patient, strict] = await Promise.all([
      startApp({ store, maxStalenessMs: 600_000 }),
      startApp({ store, maxStalenessMs: 1_000 }),
    ]);
    await strict.ask('listen');
    await seed(patient);
    await patient.as(...SHARE);
    await comesToAnswer(strict, true);

    await begin();
    await Promise.all([
      expect(patient.as('AVIS', 'create', 'never#AVIS')).rejects.toMatchObject(
        refusal('unavailable', 'cannot be reached'),
      ),
      eventually(() => expect(strict.check(...DISCOUNT)).rejects.toMatchObject(refusal('unavailable', 'The store'))),
      eventually(async () => expect((await strict.ask('heard')).errors).not.toEqual([])),
    ]);
    expect(await patient.check(...DISCOUNT)).toBe(true);

    await end();
    await comesToAnswer(strict, true);
    await eventually(() => patient.as(...UNSHARE));
    await comesToAnswer(strict, false);
    const facts = await agreedFacts({ store }, [patient, strict]);
    expect(facts).toContainEqual(named('bob@UTSA'));
    expect(facts).not.toContainEqual(SHARED);
    expect(facts).not.toContainEqual(named('never#AVIS'));
    expect((await strict.ask('heard')).actions).not.toContain('reload');
  }

  (MongoServer.isOurs ? test : test.skip)('the database is killed and started again', () =>
    rideOut(
      server.freshUrl(),
      () => server.stop(),
      () => server.start(),
    ),
  );

  test('the connections go silent', async () => {
    const proxy = await proxyTo(server.freshUrl());
    await rideOut(
      proxy.url,
      () => proxy.silence(),
      () => proxy.heal(),
    );
  }, 120_000);

  test('Redis is killed and started again', async () => {
    const options = { store: server.freshUrl(), redis: redis.url };
    const [a, b] = await Promise.all([startApp(options), startApp(options)]);
    await b.ask('listen');
    await seed(a);
    await a.as(...SHARE);
    await comesToAnswer(b, true);

    await redis.stop();
    await a.as(...UNSHARE);
    await comesToAnswer(b, false);
    expect(await agreedFacts(options, [a, b])).not.toContainEqual(SHARED);
    await eventually(async () =>
      expect((await b.ask('heard')).errors).toContainEqual(expect.stringContaining('Redis')),
    );

    await redis.start();
    await b.as(...SHARE);
    expect(await agreedFacts(options, [a, b])).toContainEqual(SHARED);
  });

  test('a backup is restored, and the log then grows past what a paused process has seen', async () => {
    const options = { store: server.freshUrl() };
    const [a, sleeper] = await Promise.all([startApp(options), startApp(options)]);
    await Promise.all([a.ask('listen'), sleeper.ask('listen'), seed(a)]);
    const backup = await backUp(options.store);
    const lost = await a.as(...SHARE);
    await comesToAnswer(sleeper, true);
    await eventually(async () => expect(await isSettled(options.store)).toBe(true));

    for (const app of [a, sleeper]) app.pause();
    await restore(options.store, backup);
    a.resume();
    await comesToAnswer(a, false);
    expect(await a.as('AVIS', 'create', 'one#AVIS')).toEqual(lost);
    await a.as('AVIS', 'create', 'two#AVIS');
    sleeper.resume();

    const facts = await agreedFacts(options, [a, sleeper]);
    expect(facts).toEqual(expect.arrayContaining([named('one#AVIS'), named('two#AVIS')]));
    expect(facts).not.toContainEqual(SHARED);
    for (const app of [a, sleeper]) expect((await app.ask('heard')).actions).toContain('reload');
  });
});

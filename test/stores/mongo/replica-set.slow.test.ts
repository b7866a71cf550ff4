import { engineOf } from '../../support/engine';
import { open, refusal } from '../../support/example';
import { MONGOD, useReplicaSet, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually } from '../../support/scratch';
import { agreedFacts, DISCOUNT, named, seed, SHARE, SHARED, startApp, UNSHARE } from '../../support/apps';

jest.setTimeout(180_000);

const databaseIn = (url: string) => /\/(\w+)\?/.exec(url)![1]!;

describeWith([MONGOD], 'processes on a replica set', () => {
  const set = useReplicaSet();
  const [first, second, third] = set.members;

  async function twoApps() {
    const options = { store: set.freshUrl() };
    const [writer, follower] = await Promise.all([startApp(options), startApp(options)]);
    await Promise.all([follower.ask('listen'), seed(writer)]);
    return { options, writer, follower };
  }

  test('lose no acknowledged revocation, and make no refused one, through a step-down and a kill -9', async () => {
    const { options, writer, follower } = await twoApps();
    const outcomes: Record<string, string[]> = { made: [], notMade: [], unknown: [] };
    const users = Array.from({ length: 2_000 }, (_, at) => `user${at}@AVIS`);
    await writer.as(
      'AVIS',
      'apply',
      users.flatMap((to) => [
        { op: 'create', name: to },
        { op: 'grant', what: 'discount%AVIS', to },
      ]),
    );

    let isOver = false;
    const revoking = [writer, follower].map(async (app) => {
      for (let from: string | undefined; !isOver && (from = users.pop());) {
        const outcome = await app.as('AVIS', 'revoke', 'discount%AVIS', { from }).then(
          () => 'made',
          (error) => {
            expect(error.code).toBe('unavailable');
            return error.outcome ?? 'notMade';
          },
        );
        outcomes[outcome]!.push(from);
      }
    });
    async function someMore() {
      const before = outcomes.made!.length;
      await eventually(() => expect(outcomes.made!.length).toBeGreaterThan(before + 10), 60_000);
    }
    try {
      await someMore();
      await set.stepDown();
      await someMore();
      await set.elect(first);
      await someMore();
      await first.stop('SIGKILL');
      await set.elect(second, third);
      await someMore();
    } finally {
      isOver = true;
      await Promise.all(revoking);
    }

    const holders = new Set(
      (await agreedFacts(options, [writer, follower]))
        .filter(({ what }) => what === 'discount%AVIS')
        .map(({ to }) => to),
    );
    expect(outcomes.made!.filter((user) => holders.has(user))).toEqual([]);
    expect(outcomes.notMade!.filter((user) => !holders.has(user))).toEqual([]);
    expect((await follower.ask('heard')).actions).not.toContain('reload');
  });

  test('never allow by a grant that is rolled back', async () => {
    const { options, writer, follower } = await twoApps();
    const { revision } = await writer.ask('policy');
    const grantsInLog = () =>
      withDatabase(first.urlOf(databaseIn(options.store)), (db) =>
        db.collection('cttm_log').countDocuments({ 'entries.action': 'grant' }),
      );
    await Promise.all([second.stop(), third.stop()]);
    const granting = writer.as(...SHARE).catch((error) => error);
    await eventually(async () => expect(await grantsInLog()).toBe(1));
    // This reads the log, and finds no such revision there.
    await expect(follower.check(...DISCOUNT, { atLeast: revision + 1 })).rejects.toThrow();
    await first.stop();
    expect(await granting).toMatchObject({ code: 'unavailable', outcome: 'unknown' });

    await Promise.all([second.start(), third.start()]);
    await set.elect(second, third);
    expect(await eventually(() => follower.as('AVIS', 'create', 'next#AVIS'))).toEqual({
      revision: revision + 1,
      changed: true,
    });
    await first.start();
    await eventually(async () => expect(await grantsInLog()).toBe(0), 90_000);
    await set.elect(first);

    const facts = await eventually(() => agreedFacts(options, [writer, follower]));
    expect(facts).toContainEqual(named('next#AVIS'));
    expect(facts).not.toContainEqual(SHARED);
    expect((await follower.ask('heard')).actions).not.toContain('grant');
  });

  test('with directConnection, believe a member only while it is the primary', async () => {
    const { options, writer } = await twoApps();
    await writer.as(...SHARE);
    const store = first.urlOf(databaseIn(options.store));
    const direct = await open({ store, maxStalenessMs: 0 });
    const { records } = engineOf(direct);
    await records.set('session', 'bob@UTSA', 60_000);
    expect(await direct.check(...DISCOUNT)).toBe(true);

    await set.stepDown();
    const notPrimary = refusal('unavailable', 'not the primary');
    await expect(direct.check(...DISCOUNT)).rejects.toMatchObject(notPrimary);
    await expect(records.get('session')).rejects.toMatchObject(notPrimary);
    await expect(open({ store })).rejects.toMatchObject(notPrimary);

    await eventually(() => writer.as(...UNSHARE));
    await set.elect(first);
    expect(await eventually(() => direct.check(...DISCOUNT))).toBe(false);
  });

  test('do not believe a new primary whose majority reads lack a revocation', async () => {
    const { options, writer } = await twoApps();
    await writer.as(...SHARE);
    const stores = [options.store, first.urlOf(databaseIn(options.store))];
    const holdMajorityReads = (mode: string) => first.admin({ configureFailPoint: 'disableSnapshotting', mode });
    const readers = await Promise.all(stores.map((store) => open({ store, maxStalenessMs: 0 })));
    const answers = () => Promise.all(readers.map((reader) => reader.check(...DISCOUNT).catch(({ code }) => code)));

    await set.stepDown();
    await holdMajorityReads('alwaysOn');
    try {
      await eventually(() => writer.as(...UNSHARE));
      await set.elect(first);
      await eventually(() => withDatabase(options.store, (db) => db.command({ ping: 1 })));
      expect(await answers()).not.toContain(true);
      await expect(open({ store: options.store })).rejects.toMatchObject({ code: 'unavailable' });
    } finally {
      await holdMajorityReads('off');
    }
    await eventually(async () => expect(await answers()).toEqual([false, false]));
  });
});

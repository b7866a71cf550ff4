import { refusal } from '../../support/example';
import { backUp, isSettled, MONGO, restore, useMongo, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually } from '../../support/scratch';
import { agreedFacts, DISCOUNT, named, seed, SHARE, SHARED, startApp, UNSHARE } from '../../support/apps';
import { command, proxyTo } from '../../support/proxy';

const COMMIT = command('insert', 'log');

describeWith([MONGO], 'a writer that is cut off in the middle of a change', () => {
  const server = useMongo();

  /** The writer reaches the store through a proxy, and the other process directly. */
  async function setUp() {
    const options = { store: server.freshUrl() };
    const proxy = await proxyTo(options.store);
    const [writer, other] = await Promise.all([startApp({ store: proxy.url }), startApp(options)]);
    await seed(other);
    const settled = () => eventually(async () => expect(await isSettled(options.store)).toBe(true));
    await settled();
    return { options, proxy, writer, other, settled };
  }

  test('wakes after the trust is gone, and its grant is refused', async () => {
    const { options, proxy, writer, other } = await setUp();
    const caught = proxy.holdNext(COMMIT);
    const granting = writer.as(...SHARE).catch((error) => error);
    const deliver = await caught;
    writer.pause();
    await other.as('AVIS', 'untrust', 'UTSA', 'gamma');
    await deliver();
    writer.resume();
    expect(await granting).toMatchObject(refusal('no_trust', 'AVIS'));
    expect(await agreedFacts(options, [writer, other])).not.toContainEqual(SHARED);
  });

  test('wakes after its grant is revoked, and does not write it back into the collections', async () => {
    const { options, proxy, writer, other, settled } = await setUp();
    other.pause();
    const caught = proxy.holdNext(command('insert', 'grants'));
    await writer.as(...SHARE);
    const deliver = await caught;
    writer.pause();
    other.resume();
    await other.as(...UNSHARE);
    await settled();
    await deliver();
    writer.resume();
    expect(await agreedFacts(options, [writer, other])).not.toContainEqual(SHARED);
    const { cttm_grants } = await backUp(options.store);
    expect(cttm_grants).not.toContainEqual(expect.objectContaining({ to: 'student#UTSA' }));
  });

  test('wakes after a backup is restored, and leaves no stray commit', async () => {
    const { options, proxy, writer, other, settled } = await setUp();
    const backup = await backUp(options.store);
    await other.as('AVIS', 'create', 'lost#AVIS');
    await settled();
    const caught = proxy.holdNext(COMMIT);
    const creating = writer.as('AVIS', 'create', 'late#AVIS');
    const deliver = await caught;
    for (const app of [writer, other]) app.pause();
    await restore(options.store, backup);
    await deliver();
    for (const app of [writer, other]) app.resume();
    await creating;
    await other.as('AVIS', 'create', 'next#AVIS');
    const facts = await agreedFacts(options, [writer, other]);
    expect(facts).toEqual(expect.arrayContaining([named('late#AVIS'), named('next#AVIS')]));
    expect(facts).not.toContainEqual(named('lost#AVIS'));
  });

  test('is killed between the parts of a large change and its commit, and none of it is made', async () => {
    const { options, proxy, writer, other } = await setUp();
    const before = await other.ask('policy');
    const caught = proxy.holdNext(COMMIT);
    writer.ask('writeBatches', 'p', 10_000).catch(() => {});
    await caught;
    await writer.kill();
    expect(await withDatabase(options.store, (db) => db.collection('cttm_parts').countDocuments())).toBeGreaterThan(1);
    expect(await agreedFacts(options, [other])).toHaveLength(before.facts.length);
  });

  test('is killed just after its commit, and another process brings the collections up to it', async () => {
    const { options, proxy, writer, other, settled } = await setUp();
    const committed = proxy.loseAnswerTo(COMMIT);
    writer.as(...SHARE).catch(() => {});
    await committed;
    await writer.kill();
    await settled();
    expect((await backUp(options.store)).cttm_grants).toContainEqual(expect.objectContaining({ to: 'student#UTSA' }));
    expect(await agreedFacts(options, [other])).toContainEqual(SHARED);
  });

  test('loses the answer to its commit, finds out that it was made, and makes it once', async () => {
    const { proxy, writer, other } = await setUp();
    const { revision } = await other.ask('policy');
    const lost = proxy.loseAnswerTo(COMMIT, { hangUp: true });
    expect(await writer.as(...SHARE)).toEqual({ revision: revision + 1, changed: true });
    await lost;
    expect(await other.check(...DISCOUNT, { atLeast: revision + 1 })).toBe(true);
  });

  test('hears nothing more, says that the outcome is unknown, and follows the commit when it lands', async () => {
    const { options, proxy, writer, other } = await setUp();
    const caught = proxy.holdNext(COMMIT);
    const granting = writer.as(...SHARE).catch((error) => error);
    const deliver = await caught;
    proxy.silence();
    expect(await granting).toMatchObject({ ...refusal('unavailable', 'unknown whether'), outcome: 'unknown' });
    expect(await other.check(...DISCOUNT)).toBe(false);
    await deliver();
    proxy.heal();
    expect(await agreedFacts(options, [writer, other])).toContainEqual(SHARED);
  }, 120_000);
});

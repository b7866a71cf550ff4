import { randomUUID } from 'node:crypto';
import { crowdsAmong, engineOf, openStore } from '../support/engine';
import { open, refusal } from '../support/example';
import { MONGO, useMongo, withDatabase } from '../support/mongo';
import { describeWith } from '../support/programs';
import { eventually, scratchFolder } from '../support/scratch';
import { DISCOUNT, seed, SHARE, startApp } from '../support/apps';

const bulletinOf = (authority) => engineOf(authority).store.bulletin;
const listed = async (authority) => Object.values((await bulletinOf(authority).roster()).members);

const entries = (length: number, memberAt: (at: number) => object) =>
  Object.fromEntries(Array.from({ length }, (_, at) => [randomUUID(), memberAt(at)]));

const setHead = (url: string, $set: object) =>
  withDatabase(url, (db) => db.collection('cttm_bulletin').updateOne({ _id: 'head' as never }, { $set }));

/** What 1,001 processes leave that open a store and end without closing it. */
async function leaveEntries(store: string, maxStalenessMs: number) {
  const opened = await openStore({ store }, () => undefined);
  const { called, members } = await opened.bulletin.roster();
  const left = entries(1_001, () => ({ answered: called, maxStalenessMs }));
  if (store.startsWith('mongodb')) await setHead(store, { members: { ...members, ...left } });
  else await Promise.all(Object.keys(left).map((name) => opened.bulletin.answer(name, left[name])));
  await opened.close();
}

function onEachStore(freshStore: () => string) {
  test('a process that opens shortens a long roster, and the rest is waited out once', async () => {
    const store = freshStore();
    await open({ store });
    await leaveEntries(store, 200);
    const newcomer = await open({ store });
    expect(await listed(newcomer)).toHaveLength(3);
    await newcomer.everywhere(0);
    expect(await listed(newcomer)).toHaveLength(2);
  });

  test('a living process among those merged is still waited for, and lists itself again', async () => {
    const store = freshStore();
    const app = await startApp({ store, maxStalenessMs: 3_600_000 });
    await seed(app);
    await app.as(...SHARE);
    app.pause();
    await leaveEntries(store, 3_600_000);
    const writer = await open({ store });
    const slow = async () => (await listed(writer)).filter(({ maxStalenessMs }) => maxStalenessMs === 3_600_000);
    expect(await slow()).toHaveLength(1);
    const { revision } = await writer.tenant('UTSA').revoke('customer#AVIS', { from: 'student#UTSA' });
    await expect(writer.everywhere(revision, { timeoutMs: 1_000 })).rejects.toMatchObject(refusal('unavailable'));
    app.resume();
    await eventually(async () => expect(await slow()).toHaveLength(2));
    expect(await app.check(...DISCOUNT)).toBe(false);
  });
}

describe('in a folder', () => onEachStore(scratchFolder));

describeWith([MONGO], 'on MongoDB', () => {
  const mongo = useMongo();
  onEachStore(() => mongo.freshUrl());

  test('a store opens whose roster has filled its document', async () => {
    const store = mongo.freshUrl();
    await (await open({ store })).close();
    // An entry takes 81 bytes. Ten processes answered each roll call, and there was one a minute.
    const called = Date.now();
    const members = entries(Math.floor((16 * 2 ** 20 - 100) / 81), (at) => ({
      answered: called - Math.floor(at / 10) * 60_000,
      maxStalenessMs: 200,
    }));
    await setHead(store, { members, called });
    await expect(setHead(store, { more: 'x'.repeat(200) })).rejects.toThrow(/larger|size/i);

    const authority = await open({ store });
    expect((await listed(authority)).length).toBeLessThan(200);
    await authority.everywhere((await authority.createTenant('AVIS')).revision);
    expect(await listed(authority)).toHaveLength(1);
  });
});

test('answers are kept apart while a roll call between them may be waiting', () => {
  const answering = (answerOf) =>
    Array.from({ length: 2_000 }, (_, at) => ({ answered: answerOf(at), maxStalenessMs: 15_000 }));
  const now = Date.now();
  expect(crowdsAmong(answering((at) => now - at))).toEqual([]);
  // They look old to a process whose clock is ahead.
  expect(crowdsAmong(answering((at) => at % 2))).toMatchObject([
    { from: 0, to: 0 },
    { from: 1, to: 1 },
  ]);
});

// An insert that is held up collides with nothing once the commit under its revision has been archived.

import { join } from 'node:path';
import type { Authority } from 'cttm';
import { isHeld, numbered } from '../../engine/demand/support';
import { startApp } from '../../support/apps';
import { create } from '../../support/changes';
import { engineOf, replicaOf } from '../../support/engine';
import { command, proxyTo } from '../../support/proxy';
import { open, openExample } from '../../support/example';
import { backUp, isSettled, MONGO, useMongo, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually, scratchFolder } from '../../support/scratch';

const REFUND = ['ann@AVIS', 'refund%AVIS'] as const;
const archive = (authority: Authority) =>
  authority.archiveLog({ before: new Date(), file: join(scratchFolder(), 'log.jsonl') });

describeWith([MONGO], 'a commit that lands in the archived part of the log', () => {
  const server = useMongo();
  let store: string;
  beforeEach(() => void (store = server.freshUrl()));
  const logIds = async () => (await backUp(store)).cttm_log.map(({ _id }) => _id);

  /** The late commit would have given Ann the refund. */
  async function expectUnharmed(running: Authority) {
    expect(await running.check(...REFUND)).toBe(false);
    await running.tenant('AVIS').create('next@AVIS');
    const { revision } = engineOf(running);
    expect((await running.tenant('AVIS').audit()).items).toMatchObject([{ revision }]);
    for (const onDemand of [false, true]) {
      const opened = await open({ store, onDemand });
      expect([await opened.check(...REFUND), isHeld(opened, 'HERTZ')]).toEqual([false, !onDemand]);
      expect(await opened.exportPolicy()).toBe(await running.exportPolicy());
    }
    expect(await archive(running)).toEqual({ entries: 1, archivedThrough: revision });
    expect(await logIds()).toEqual([1]);
  }

  test.each([1, 3])('is ignored, when %d changes were archived from its revision on', async (count) => {
    const { authority, utsa } = await openExample({ store });
    const proxy = await proxyTo(store);
    const writer = await startApp({ store: proxy.url, maxStalenessMs: 500 });
    const caught = proxy.holdNext(command('insert', 'log'));
    writer.as('AVIS', 'grant', 'refund%AVIS', { to: 'ann@AVIS' }).catch(() => {});
    const deliver = await caught;
    await writer.kill();
    for (const user of numbered('u', count)) await utsa.create(`${user}@UTSA`);
    await archive(authority);
    await deliver();
    expect(await logIds()).toEqual([1, 5]);
    await expectUnharmed(authority);
  });

  /** The commit after revision 4, with entries up to `last`, as it lies in a store after such a landing. */
  function land(previous: string, last: number, body: object) {
    const entries = Array.from({ length: last - 4 }, (_, at) => ({
      ...{ revision: 5 + at, id: `late${at}`, previous: at === 0 ? previous : `late${at - 1}` },
      ...{ at: 0, action: 'grant', tenants: ['avis'], ...body },
    }));
    const commit = { _id: 5, last, lastId: entries.at(-1)?.id, format: 3, entries };
    return withDatabase(store, (db) => db.collection('cttm_log').insertOne(commit as object));
  }

  const grant = { kind: 'grant', what: 'refund%AVIS', to: 'ann@AVIS', issuer: 'AVIS' };
  const GRANTING = { effects: `${JSON.stringify({ after: grant })}\n` };

  test('is ignored when it ends past the head, also by a reader at the revision before it', async () => {
    const { authority, utsa } = await openExample({ store });
    const before = replicaOf(authority).position;
    await utsa.create('dave@UTSA');
    await archive(authority);
    await land(before.id, 9, GRANTING);
    expect(await engineOf(authority).store.readAfter(before)).toBe('diverged');
    await engineOf(authority).refresh();
    await expectUnharmed(authority);
  });

  test('is deleted by the next process that opens, since it stops the writes of older versions', async () => {
    const { authority, utsa } = await openExample({ store });
    await utsa.create('dave@UTSA');
    await archive(authority);
    await authority.close();
    await land('', 5, GRANTING);
    await open({ store });
    await eventually(async () => expect(await logIds()).toEqual([1]));
    await eventually(async () => expect(await isSettled(store)).toBe(true));
  });

  test('is swept without the parts that it shares with a later try of the same change', async () => {
    const { authority, avis, utsa } = await openExample({ store });
    for (const user of ['dave@UTSA', 'erin@UTSA']) await utsa.create(user);
    await archive(authority);
    await avis.apply(create(...numbered('a-rather-long-name-', 6_000).map((user) => `${user}@AVIS`)));
    const [{ id, parts }] = (await backUp(store)).cttm_log.at(-1).entries;
    expect(parts).toBeGreaterThan(0);
    await land('', 5, { id, parts });
    await engineOf(authority).store.archive?.sweep();
    expect(await logIds()).toEqual([1, 7]);
    expect(await archive(authority)).toMatchObject({ entries: 1 });
  });
});

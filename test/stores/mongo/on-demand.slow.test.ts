import { join } from 'node:path';
import type { Authority } from 'cttm';
import { engineOf } from '../../support/engine';
import { open, openExample, refusal } from '../../support/example';
import { backUp, MONGO, restore, useMongo, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually, scratchFolder } from '../../support/scratch';
import { isHeld, numbered } from '../../engine/demand/support';

const DISCOUNT = ['bob@UTSA', 'discount%AVIS'] as const;
const holdsAll = (authority: Authority) => isHeld(authority, 'HERTZ');

describeWith([MONGO], 'a process stays with tenants on demand', () => {
  const server = useMongo();
  let store: string;
  beforeEach(() => void (store = server.freshUrl()));

  /** As while another process is busy with a large import: nobody else moves the copies. */
  const leaseFor = (ms: number) =>
    withDatabase(store, (db) =>
      db.collection('cttm_meta').updateOne({}, { $set: { leasedBy: 'another', leasedUntil: Date.now() + ms } }),
    );

  test('when the log is archived while the copies are far behind it', async () => {
    const { authority, shareDiscount } = await openExample({ store });
    await engineOf(authority).store.buildPartitions?.(() => undefined);
    const errors: Error[] = [];
    const lean = (await open({ store, onDemand: true })).on('error', (error) => errors.push(error));
    await eventually(async () => expect((await backUp(store)).cttm_meta).toMatchObject([{ leasedBy: '' }]));
    await leaseFor(13_000);
    await shareDiscount();
    await authority.archiveLog({ before: new Date(), file: join(scratchFolder(), 'log.jsonl') });
    expect([await lean.check(...DISCOUNT), holdsAll(lean), errors]).toEqual([true, false, []]);
  });

  test('or says that it holds all, and goes back, after a restore of the log and its parts alone', async () => {
    const { authority, avis, shareDiscount } = await openExample({ store });
    await shareDiscount();
    await Promise.all(numbered('u', 1_100).map((user) => avis.create(`${user}@AVIS`)));
    await authority.close();
    const { cttm_log, cttm_parts = [] } = await backUp(store);
    await restore(store, { cttm_log, cttm_parts });

    const errors: Error[] = [];
    const lean = (await open({ store, onDemand: true })).on('error', (error) => errors.push(error));
    expect([await lean.check(...DISCOUNT), holdsAll(lean)]).toEqual([true, true]);
    await eventually(() => expect(holdsAll(lean)).toBe(false));
    expect(errors).toMatchObject([refusal('unavailable', 'holds every tenant')]);
    await lean.tenant('UTSA').revoke('customer#AVIS', { from: 'student#UTSA' });
    expect([await lean.check(...DISCOUNT), await lean.check('bob@UTSA', 'library%UTSA')]).toEqual([false, true]);
  });
});

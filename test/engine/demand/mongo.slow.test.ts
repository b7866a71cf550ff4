import { join } from 'node:path';
import { create } from '../../support/changes';
import { engineOf } from '../../support/engine';
import { command, proxyTo } from '../../support/proxy';
import { open, openExample, refusal } from '../../support/example';
import { type Backup, backUp, isSettled, MONGO, restoreCollections, useMongo, withDatabase } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually, scratchFolder } from '../../support/scratch';
import { isHeld, numbered } from './support';

const DISCOUNT = ['bob@UTSA', 'discount%AVIS'] as const;
const LIBRARY = ['bob@UTSA', 'library%UTSA'] as const;

describeWith([MONGO], 'tenants on demand, on MongoDB', () => {
  const server = useMongo();
  let store: string;
  beforeEach(() => void (store = server.freshUrl()));
  const settled = () => eventually(async () => expect(await isSettled(store)).toBe(true));
  const generation = async () => (await backUp(store)).cttm_meta[0].generation;

  /** The discount is shared, backed up, and revoked. */
  async function revoked() {
    const example = await openExample({ store });
    await example.shareDiscount();
    await settled();
    const shared = await backUp(store);
    await example.utsa.revoke('customer#AVIS', { from: 'student#UTSA' });
    await settled();
    return { ...example, shared };
  }

  const DAMAGE: Record<string, (shared: Backup) => Promise<unknown>> = {
    'copies from before a revocation': ({ cttm_copies }) => restoreCollections(store, { cttm_copies }),
    'copies lost': () => restoreCollections(store, { cttm_copies: [] }),
    'checksums lost': () => restoreCollections(store, { cttm_checksums: [] }),
    'old copies with their old checksums': ({ cttm_copies, cttm_checksums }) =>
      restoreCollections(store, { cttm_copies, cttm_checksums }),
    'old copies and checksums under a new checkpoint': async ({ cttm_copies, cttm_checksums }) => {
      const now = (await backUp(store)).cttm_checksums.find(({ id }) => id);
      await restoreCollections(store, {
        cttm_copies,
        cttm_checksums: cttm_checksums.map((sum) => (sum.id ? now : sum)),
      });
    },
    'a copy that is no fact': () =>
      withDatabase(store, (db) =>
        db.collection('cttm_copies').updateOne({ _id: /^utsa\tuser/ }, { $set: { json: '7' } }),
      ),
  };

  test.each(Object.keys(DAMAGE))('%s allow nothing, and are rebuilt', async (damage) => {
    const { authority, shared } = await revoked();
    await authority.close();
    const was = await generation();
    await DAMAGE[damage](shared);

    const lean = await open({ store, onDemand: true });
    expect([await lean.check(...DISCOUNT), await lean.check(...LIBRARY)]).toEqual([false, true]);
    await eventually(async () => expect(await generation()).toBeGreaterThan(was));
    await settled();
    const later = await open({ store, onDemand: true });
    expect([await later.check(...DISCOUNT), await later.check(...LIBRARY)]).toEqual([false, true]);
    expect(isHeld(later, 'HERTZ')).toBe(false);
  });

  test('a change that is written over restored copies does not make them look current', async () => {
    const { utsa, avis, shared } = await revoked();
    await DAMAGE['old copies with their old checksums'](shared);
    await Promise.all([utsa.create('dave@UTSA'), avis.create('eve@AVIS')]);
    await settled();
    expect(await (await open({ store, onDemand: true })).check(...DISCOUNT)).toBe(false);
  });

  test('copies from beyond a restored log allow nothing', async () => {
    const { authority, shareDiscount } = await openExample({ store });
    await settled();
    const { cttm_log, cttm_meta } = await backUp(store);
    await shareDiscount();
    await settled();
    await authority.close();
    await restoreCollections(store, { cttm_log, cttm_meta });
    expect(await (await open({ store, onDemand: true })).check(...DISCOUNT)).toBe(false);
  });

  test('a load that another process writes under is neither torn nor behind', async () => {
    const { utsa, shareDiscount } = await openExample({ store });
    await shareDiscount();
    await settled();
    const [proxy, was] = [await proxyTo(store), await generation()];
    const lean = await open({ store: proxy.url, onDemand: true });
    const caught = proxy.holdNext(command('find', 'copies'));
    const answer = lean.check(...DISCOUNT);
    const deliver = await caught;
    await utsa.apply([
      ...create(...numbered('u', 600).map((user) => `${user}@UTSA`)),
      { op: 'remove', name: 'bob@UTSA' },
    ]);
    await settled();
    await deliver();
    expect([await answer, await generation(), isHeld(lean, 'HERTZ')]).toEqual([false, was, false]);
    expect(await engineOf(lean).peek((view) => view.usage('UTSA', 'names'))).toBe(607);
  });

  test('tenants load after the log is archived, also from copies that are rebuilt from its snapshot', async () => {
    const { authority, shareDiscount } = await openExample({ store, onDemand: true });
    await shareDiscount();
    await settled();
    await authority.archiveLog({ before: new Date(), file: join(scratchFolder(), 'log.jsonl') });
    for (const damage of [{}, { cttm_copies: [], cttm_checksums: [] }]) {
      await restoreCollections(store, damage);
      const lean = await open({ store, onDemand: true });
      expect([await lean.check(...DISCOUNT), isHeld(lean, 'HERTZ')]).toEqual([true, false]);
    }
    await eventually(async () => expect((await backUp(store)).cttm_checksums).not.toEqual([]));
    await settled();
    const lean = await open({ store, onDemand: true });
    expect([await lean.check(...DISCOUNT), isHeld(lean, 'HERTZ')]).toEqual([true, false]);
  });

  test('with the store out of reach, held tenants are answered for and others are unavailable', async () => {
    await (await openExample({ store })).shareDiscount();
    const proxy = await proxyTo(store);
    const lean = await open({ store: proxy.url, onDemand: true });
    expect(await lean.check(...LIBRARY)).toBe(true);
    proxy.silence();
    await expect(lean.check(...DISCOUNT)).rejects.toMatchObject(refusal('unavailable'));
    expect([await lean.check(...LIBRARY), await lean.check('carol@UTSA', 'library%UTSA')]).toEqual([true, false]);
    proxy.heal();
    proxy.hangUp();
    await eventually(async () => expect(await lean.check(...DISCOUNT)).toBe(true));
  });
});

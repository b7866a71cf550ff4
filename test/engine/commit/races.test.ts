import { setImmediate as nextTurn } from 'node:timers/promises';
import { makeChange } from '../../../src/authority/tenant/batch';
import { AS_OPERATOR, engineOf } from '../../support/engine';
import { open, openExample, refusal } from '../../support/example';
import { eventually, scratchFolder } from '../../support/scratch';

/** Two authorities on one folder, as two processes would be. */
async function openTwo() {
  const store = scratchFolder();
  const example = await openExample({ store });
  const { revision } = await example.shareDiscount();
  return { ...example, revision, engine: engineOf(example.authority), rival: await open({ store }) };
}

/** Makes a change whose rules go on working for as long as the test says. */
const slowly = (engine, tenant, change, isBusy) =>
  engine.commit({
    ...AS_OPERATOR,
    action: change.op,
    tenant,
    *plan(context) {
      yield* makeChange(context, tenant, change, 'operator');
      for (const startedAt = Date.now(); isBusy(Date.now() - startedAt);) yield;
    },
  });

test('ifRevision holds against a change that wins the race to the log', async () => {
  const { authority, avis, engine, revision, rival } = await openTwo();
  const append = engine.store.append.bind(engine.store);
  jest.spyOn(engine.store, 'append').mockImplementationOnce(async (entries) => {
    await rival.tenant('UTSA').grant('student#UTSA', { to: 'carol@UTSA' });
    return append(entries);
  });
  const widen = [{ op: 'grant', what: 'refund%AVIS', to: 'customer#AVIS' }];
  await expect(avis.apply(widen, { ifRevision: revision })).rejects.toMatchObject(refusal('conflict', 'no longer'));
  expect(await authority.check('carol@UTSA', 'refund%AVIS')).toBe(false);
});

test("another process's revocation arrives while a long change is being judged", async () => {
  const { authority, engine, rival } = await openTwo();
  let isBusy = true;
  const long = slowly(engine, 'AVIS', { op: 'create', name: 'x#AVIS' }, () => isBusy);
  try {
    await rival.tenant('UTSA').revoke('student#UTSA', { from: 'bob@UTSA' });
    await eventually(async () => expect(await authority.check('bob@UTSA', 'library%UTSA')).toBe(false), 10_000);
  } finally {
    isBusy = false;
  }
  await long;
});

test("a partner's steady changes cannot keep a trust from being removed", async () => {
  const { authority, engine, rival } = await openTwo();
  let isWriting = true;
  const writing = (async () => {
    for (let at = 0; isWriting; await nextTurn()) await rival.tenant('UTSA').create(`s${at++}@UTSA`);
  })();
  const untrust = { op: 'untrust', trustee: 'UTSA', type: 'gamma' };
  await slowly(engine, 'AVIS', untrust, (elapsedMs) => elapsedMs < 200).finally(() => (isWriting = false));
  await writing;
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
});

test('a change made straight after a failed one is tried', async () => {
  const { authority, avis, engine } = await openTwo();
  jest.spyOn(engine.store, 'append').mockRejectedValueOnce(new Error('The disk is full.'));
  const untrust = () => avis.untrust('UTSA', 'gamma');
  const errors = [];
  await untrust().catch((error) => {
    errors.push(error);
    return untrust();
  });
  expect(errors).toMatchObject([{ ...refusal('unavailable', 'unknown whether'), outcome: 'unknown' }]);
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
});

test.each([
  ['revoke', (avis) => avis.revoke('customer#AVIS', { from: 'dee@AVIS' })],
  ['remove', (avis) => avis.remove('dee@AVIS')],
  ['untrust', (avis) => avis.untrust('UTSA', 'alpha')],
])('where an insert can come late, a %s that finds nothing shuts it out', async (_, withdraw) => {
  const { avis, engine } = await openTwo();
  engine.store.fence = async () => {};
  const append = jest.spyOn(engine.store, 'append').mockRejectedValueOnce(new Error('Timed out.'));
  const late = avis.apply([
    { op: 'create', name: 'dee@AVIS' },
    { op: 'grant', what: 'customer#AVIS', to: 'dee@AVIS' },
    { op: 'trust', trustee: 'UTSA', type: 'alpha' },
  ]);
  await expect(late).rejects.toMatchObject({ outcome: 'unknown' });
  await withdraw(avis);
  expect(await engine.store.append(append.mock.calls[0][0])).toBe(false);
});

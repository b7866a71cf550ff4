import fc from 'fast-check';
import { exportPolicy } from '../../../src/authority/files/policy-file';
import { create, grant } from '../../admin/support';
import { opening, step } from '../../policy/model/histories';
import { Budget, engineOf, Pacer } from '../../support/engine';
import { open, openExample } from '../../support/example';
import { hurdle, lowerAll, times } from '../../support/large';

function act(authority, { as, changes, createTenant, deleteTenant, catalog, prune, adopt }) {
  if (as) return authority.tenant(as).apply(changes);
  if (catalog) return authority.defineCatalog(catalog, { prune, adopt });
  return createTenant ? authority.createTenant(createTenant) : authority.deleteTenant(deleteTenant ?? 'none');
}

test('a read that changes keep disturbing gives one whole revision, and holds none of them back', async () => {
  const steps = fc.array(step, { minLength: 30, maxLength: 60, size: 'max' });
  let outlasted = 0;
  await fc.assert(
    fc.asyncProperty(opening, steps, fc.integer({ min: 2, max: 12 }), async (first, later, stride) => {
      const authority = await open();
      for (const each of first) await act(authority, each).catch(() => {});
      const engine = engineOf(authority);
      const texts = new Map([[engine.revision, await authority.exportPolicy()]]);
      const changes = later.values();

      // After every few steps it waits, in the middle of whatever lists it walks, until a change has landed.
      let isWaiting = false;
      async function change() {
        const { value } = changes.next();
        if (value) await act(authority, value).catch(() => {});
        texts.set(engine.revision, await authority.exportPolicy());
        isWaiting = false;
      }
      const [text, revision] = await engine.read(function* (view, _, revision) {
        const work = exportPolicy(view, undefined, 'json');
        for (let count = 1; ; count++) {
          const next = work.next();
          if (next.done) return [next.value, revision];
          if (count % stride === 0 && !isWaiting && count < 30 * stride) [isWaiting] = [true, setImmediate(change)];
          while (isWaiting) yield;
        }
      });
      expect(text).toBe(texts.get(revision));
      outlasted += engine.revision - revision;
    }),
    { seed: Number(process.env.CTTM_SEED ?? 2013), numRuns: Number(process.env.CTTM_RUNS ?? 12) },
  );
  expect(outlasted).toBeGreaterThan(30);
}, 3_600_000);

test("a preview ends while its tenant keeps changing, and every tenant's changes land meanwhile", async () => {
  const { authority, avis, utsa } = await openExample();
  await avis.apply([
    ...times(2_000, (at) => [...create(`p${at}%AVIS`), grant(`p${at}%AVIS`, 'customer#AVIS')]),
    ...times(2_000, (at) => [
      ...create(`s${at}#AVIS`, `u${at}@AVIS`),
      grant('customer#AVIS', `s${at}#AVIS`),
      grant(`s${at}#AVIS`, `u${at}@AVIS`),
    ]),
  ]);
  let preview;
  const previewing = authority.tenant('AVIS', { as: 'ann@AVIS', dryRun: true }).remove('p0%AVIS');
  void previewing.then((result) => (preview = result)).catch(() => (preview = {}));
  let landed = 0;
  for (; !preview; await new Promise(setImmediate)) {
    await Promise.all([avis.create(`new${landed}@AVIS`), utsa.create(`new${landed++}@UTSA`)]);
  }
  expect((await previewing).totals).toMatchObject({ usersLosing: 2_000 });
  expect(preview.revision).toBeLessThan(engineOf(authority).revision - 2);
});

test("many requests of one tenant take no more turns than another's one", async () => {
  const { work, lower } = hurdle();
  const budgets = [...times(20, () => new Budget('A')), new Budget('B')];
  const turns = new Map([
    ['a', 0],
    ['b', 0],
  ]);
  const afterSlice =
    ({ account }) =>
    () => {
      if (turns.set(account, turns.get(account) + 1).get('b') === 12) lower();
    };
  await Promise.all(budgets.map((budget) => new Pacer(budget, { afterSlice: afterSlice(budget) }).run(work()))).finally(
    lowerAll,
  );
  // Each may start with one short slice.
  expect(turns.get('a')).toBeLessThanOrEqual(20 + 12);
});

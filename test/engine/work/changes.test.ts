import { setImmediate as nextTurn } from 'node:timers/promises';
import { LIMITS } from '../../../src/base/limits';
import { makeChanges } from '../../../src/authority/tenant/batch';
import { create, grant } from '../../admin/support';
import { Budget, commitAsOperator } from '../../support/engine';
import { open, openExample, refusal } from '../../support/example';
import { scratchFolder } from '../../support/scratch';
import { longChange, lowerAll, times } from '../../support/large';

const withCleanUp = (body) => async () => body().finally(lowerAll);
const AS_ANN = { caller: { user: 'ann@AVIS' } };

test(
  "another tenant's removal goes past a long change, and the tenant's own changes keep their order",
  withCleanUp(async () => {
    const { authority, avis, utsa } = await openExample();
    const long = longChange(authority, 'AVIS', [grant('refund%AVIS', 'ann@AVIS')]);
    const behind = avis.revoke('refund%AVIS', { from: 'ann@AVIS' });
    await long.reached;
    const removal = await utsa.remove('bob@UTSA');
    long.lower();
    expect([(await long.done).revision, await behind]).toEqual([
      removal.revision + 1,
      { revision: removal.revision + 2, changed: true },
    ]);
    expect(long.runs).toBe(1);
  }),
);

test(
  'a long change outlasts what does not bear on it, also in a tenant that it has read',
  withCleanUp(async () => {
    const { authority, utsa, shareDiscount } = await openExample();
    await shareDiscount();
    const long = longChange(authority, 'AVIS', [{ op: 'untrust', trustee: 'UTSA', type: 'gamma' }], AS_ANN);
    await long.reached;
    await utsa.apply([...create('dee@UTSA'), grant('student#UTSA', 'dee@UTSA')]);
    await utsa.trust('AVIS', 'beta');
    long.lower();
    await long.done;
    expect([long.runs, await authority.check('dee@UTSA', 'discount%AVIS')]).toEqual([1, false]);
  }),
);

test.each(['this process', 'another'])(
  'a long change is judged again after a grant in %s that it would have missed',
  (where) =>
    withCleanUp(async () => {
      const store = scratchFolder();
      const { authority, avis, shareDiscount } = await openExample({ store });
      await shareDiscount();
      const partner = (where === 'another' ? await open({ store }) : authority).tenant('UTSA');
      await partner.create('staff#UTSA');
      const long = longChange(authority, 'AVIS', [{ op: 'untrust', trustee: 'UTSA', type: 'gamma' }], AS_ANN);
      await long.reached;
      await partner.grant('customer#AVIS', { to: 'staff#UTSA' });
      long.lower();
      await long.done;
      expect((await avis.grants({ partner: 'UTSA' })).items).toEqual([]);
    })(),
);

test(
  'a long change is refused once its maker has lost the right',
  withCleanUp(async () => {
    const { authority, avis, utsa } = await openExample();
    await avis.grant('tenant.admin#AVIS', { to: 'carol@UTSA' });
    const long = longChange(authority, 'AVIS', [grant('refund%AVIS', 'ann@AVIS')], { caller: { user: 'carol@UTSA' } });
    const refused = expect(long.done).rejects.toMatchObject(refusal('forbidden', 'tenant.manage%AVIS'));
    await long.reached;
    await utsa.updateUser('carol@UTSA', { suspended: true });
    long.lower();
    await refused;
    expect(await authority.check('ann@AVIS', 'refund%AVIS')).toBe(false);
  }),
);

test(
  "the app's own calls that rest on an earlier long one wait for it",
  withCleanUp(async () => {
    const { authority, utsa } = await openExample();
    const long = longChange(authority, 'AVIS', [{ op: 'trust', trustee: 'UTSA', type: 'gamma' }]);
    const later = Promise.all([
      utsa.grant('customer#AVIS', { to: 'student#UTSA' }),
      utsa.revoke('customer#AVIS', { from: 'student#UTSA' }),
      authority.applyPolicy('{ "version": 1, "tenants": { "AVIS": { "trusts": [] } } }', { prune: true }),
    ]);
    await long.reached;
    long.lower();
    expect((await later).map(({ changed }) => changed)).toEqual([true, true, true]);
    expect((await utsa.trusts()).items).toEqual([]);
  }),
);

test("a flood of one tenant's changes does not keep another's to the end", async () => {
  const { authority } = await openExample();
  const ann = authority.tenant('AVIS', { as: 'ann@AVIS' });
  const flood = Promise.all(times(3_000, (at) => ann.create(`u${at}@AVIS`)));
  const { revision } = await authority.tenant('UTSA', { as: 'carol@UTSA' }).remove('bob@UTSA');
  const revisions = (await flood).map((each) => each.revision);
  expect(revisions).toEqual(revisions.toSorted((a, b) => a - b));
  expect(revision).toBeLessThan(revisions[1_000]);
});

test('closing waits for a long change and those behind it', async () => {
  const { authority, avis } = await openExample();
  const long = longChange(authority, 'AVIS', create('a#AVIS'));
  const behind = avis.create('b#AVIS');
  await long.reached;
  const closing = authority.close();
  await nextTurn();
  long.lower();
  await closing;
  expect(await behind).toMatchObject({ changed: true });
});

describe('many roles between many seniors and many juniors', () => {
  async function hourglass(size) {
    const example = await openExample();
    await example.avis.apply([
      ...create('high#AVIS', 'low#AVIS'),
      ...times(size, (at) => [
        ...create(`s${at}#AVIS`, `j${at}#AVIS`),
        grant('high#AVIS', `s${at}#AVIS`),
        grant(`j${at}#AVIS`, 'low#AVIS'),
      ]),
    ]);
    const between = times(size, (at) => [
      ...create(`m${at}#AVIS`),
      grant(`m${at}#AVIS`, 'high#AVIS'),
      grant('low#AVIS', `m${at}#AVIS`),
    ]);
    return { ...example, between };
  }

  test('take steps in proportion to their number', async () => {
    const { authority, between } = await hourglass(2_000);
    const budget = new Budget('AVIS');
    const plan = (context) => makeChanges(context, 'AVIS', between, 'operator');
    await commitAsOperator(authority, { action: 'apply', tenant: 'AVIS', plan, budget });
    expect(budget.steps).toBeLessThan(100 * 2_000);
  });

  test('are still refused for a cycle, at the change that closes it', async () => {
    const { avis, between } = await hourglass(300);
    const changes = [...between, grant('s7#AVIS', 'j7#AVIS'), ...create('last#AVIS')];
    await expect(avis.apply(changes)).rejects.toMatchObject({ ...refusal('cycle', 'j7#AVIS'), index: between.length });
  });
});

describe('a user, but not the operator,', () => {
  const lowered = (name, most) => jest.replaceProperty(LIMITS, name, most);
  afterEach(() => jest.restoreAllMocks());

  test('is refused a change that would keep the others waiting', async () => {
    const { authority, avis } = await openExample();
    lowered('effectsInChange', 100);
    const changes = times(101, (at) => create(`u${at}@AVIS`));
    await expect(authority.tenant('AVIS', { as: 'ann@AVIS' }).apply(changes)).rejects.toMatchObject(
      refusal('limit', 'Split it'),
    );
    expect(await avis.apply(changes)).toMatchObject({ changed: true });
  });

  test('is refused work that takes too long', async () => {
    const { authority } = await openExample();
    lowered('requestMs', 20);
    await expect(longChange(authority, 'AVIS', create('x#AVIS'), AS_ANN).done).rejects.toMatchObject(
      refusal('limit', 'of work'),
    );
    expect((await authority.tenant('AVIS').roles()).items).not.toContain('x#AVIS');
  });

  test('is held to a quota of bytes, which scopes and attributes count against', async () => {
    const { authority, avis } = await openExample({ quotas: { bytes: 20_000 } });
    const scope = times(200, (at) => `r${at}#AVIS`);
    await avis.apply(create(...scope));
    const ann = authority.tenant('AVIS', { as: 'ann@AVIS' });
    const over = refusal('limit', '20000 bytes');
    await expect(ann.trust('UTSA', 'gamma', { scope })).rejects.toMatchObject(over);
    await expect(ann.updateUser('ann@AVIS', { attributes: { a: scope, b: scope } })).rejects.toMatchObject(over);
    await avis.trust('UTSA', 'gamma', { scope });
    expect(await ann.updateTrust('UTSA', 'gamma', { suspended: true })).toMatchObject({ changed: true });
  });
});

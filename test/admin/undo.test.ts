import { join } from 'node:path';
import type { Change } from 'cttm';
import { engineOf } from '../support/engine';
import { LITTLE_ROOM, openExample, refusal } from '../support/example';
import { scratchFolder } from '../support/scratch';
import { bodyOf, create, expectProblem, grant, serveExample } from './support';

const DAY = 24 * 3_600_000;
const trust = { trustee: 'UTSA', type: 'gamma' } as const;
const reasons = (result: { notUndone: { reason: string }[] }) =>
  result.notUndone.map(({ reason }) => reason).join('\n');

test.each<[string, Change[]]>([
  [
    'new names and grants',
    [...create('eve@AVIS', 'vip#AVIS'), grant('vip#AVIS', 'eve@AVIS'), grant('refund%AVIS', 'vip#AVIS')],
  ],
  ['a removed user', [{ op: 'remove', name: 'dave@AVIS' }]],
  ['a removed role', [{ op: 'remove', name: 'staff#AVIS' }]],
  ['a lifted condition', [{ op: 'grant', what: 'staff#AVIS', to: 'dave@AVIS', when: 'true' }]],
  ['a new trust', [{ op: 'trust', trustee: 'UTSA', type: 'alpha' }, grant('refund%AVIS', 'student#UTSA')]],
  ['an edited trust', [{ op: 'updateTrust', ...trust, scope: null, suspended: true, when: 'context.a' }]],
  ['a removed trust', [{ op: 'untrust', ...trust }]],
  ['an edited user', [{ op: 'updateUser', user: 'dave@AVIS', label: null, attributes: { a: 2 }, suspended: true }]],
  [
    'settings',
    [
      { op: 'configure', requireConsent: true },
      { op: 'shareAttributes', partner: 'UTSA', names: ['a'] },
    ],
  ],
])('%s is taken back, and so is that', async (_, changes) => {
  const { authority, avis } = await openExample();
  await avis.apply([
    ...create('dave@AVIS', 'staff#AVIS'),
    { op: 'updateUser', user: 'dave@AVIS', label: 'Dave', attributes: { a: 1 } },
    { op: 'grant', what: 'staff#AVIS', to: 'dave@AVIS', when: 'context.b', expiresAt: '2099-01-01' },
    { op: 'trust', ...trust, scope: ['staff#AVIS'] },
  ]);
  const before = await authority.exportPolicy();
  const { revision } = await avis.apply(changes);
  const after = await authority.exportPolicy();
  const undone = await avis.undo(revision);
  expect([undone.changed, undone.notUndone, await authority.exportPolicy()]).toEqual([true, [], before]);
  expect(await avis.undo(revision)).toMatchObject({ changed: false });
  expect((await avis.undo(undone.revision)).notUndone).toEqual([]);
  expect(await authority.exportPolicy()).toBe(after);
});

test("it says that a partner's grants and a key do not come back", async () => {
  const { authority, avis, ann, carol, utsa, shareDiscount } = await serveExample();
  await shareDiscount();
  const { revision } = await avis.untrust('UTSA', 'gamma');
  expect(await bodyOf(carol.post(`/tenants/UTSA/audit/${revision}/undo`))).toMatchObject({
    changed: false,
    notUndoneCount: 2,
  });
  expect(await bodyOf(ann.post(`/tenants/AVIS/audit/${revision}/undo?dryRun=true`))).toMatchObject({
    effects: [{ after: { kind: 'trust' } }],
    notUndone: [{ before: { kind: 'grant', issuer: 'UTSA' }, reason: expect.stringContaining("It is UTSA's") }],
  });
  await bodyOf(ann.post(`/tenants/AVIS/audit/${revision}/undo`));
  expect((await avis.audit({ limit: 1 })).items).toMatchObject([{ action: 'undo', actor: 'ann@AVIS' }]);
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);

  await utsa.issueKey('bob@UTSA');
  const removal = await utsa.remove('bob@UTSA');
  await expectProblem(ann.post(`/tenants/AVIS/audit/${removal.revision}/undo`), 404, 'not_found', 'no entry');
  expect(reasons(await utsa.undo(removal.revision))).toContain('Issue a new one');
  expect([await authority.check('bob@UTSA', 'library%UTSA'), (await utsa.keys()).items]).toEqual([true, []]);
});

const update = (fields: object): Change => ({ op: 'updateTrust', ...trust, ...fields });
const discount = (fields = {}): Change => ({ op: 'grant', what: 'discount%AVIS', to: 'customer#AVIS', ...fields });
const revoke: Change = { op: 'revoke', what: 'discount%AVIS', from: 'customer#AVIS' };
const beta = { op: 'trust', trustee: 'UTSA', type: 'beta' } as const;
const answer = (op: 'accept' | 'decline'): Change => ({ op, trustor: 'UTSA', type: 'alpha' });
const share = (...names: string[]): Change => ({ op: 'shareAttributes', partner: 'UTSA', names });
const suspend = (suspended: boolean): Change => ({ op: 'updateUser', user: 'dave@AVIS', suspended });

test.each<[string, Change, Change[]]>([
  ['suspension', update({ suspended: true }), [update({ suspended: false }), update({ suspended: true })]],
  ['suspension', suspend(true), [suspend(false), suspend(true)]],
  ['scope', update({ addToScope: ['refund%AVIS'] }), [update({ scope: [] })]],
  ['scope', { op: 'untrust', ...trust }, [{ op: 'trust', ...trust, scope: [] }]],
  ['condition', revoke, [discount({ when: 'context.a' })]],
  ['condition', revoke, [discount({ when: 'context.a' }), revoke]],
  ['condition', discount({ when: 'context.a' }), [discount({ when: 'context.b' })]],
  ['expiry', revoke, [discount({ expiresAt: '2099-01-01' })]],
  ['created again', { op: 'remove', name: 'dave@AVIS' }, create('dave@AVIS')],
  ['still in use', { op: 'create', name: 'eve@AVIS' }, [grant('customer#AVIS', 'eve@AVIS')]],
])('what has come since stays: %s, case %#', async (word, change, later) => {
  const { authority, avis, shareDiscount } = await openExample();
  await shareDiscount();
  await avis.apply([...create('dave@AVIS'), grant('customer#AVIS', 'dave@AVIS')]);
  const { revision } = await avis.apply([change]);
  for (const each of later) await avis.apply([each]);
  const before = await authority.exportPolicy();
  expect(reasons(await avis.undo(revision))).toContain(word);
  expect(await authority.exportPolicy()).toBe(before);
});

test('one field goes back while another that was set since stays', async () => {
  const { avis, shareDiscount } = await openExample();
  await shareDiscount();
  const { revision } = await avis.apply([update({ addToScope: ['refund%AVIS'] })]);
  await avis.apply([update({ suspended: true, when: 'context.a' })]);
  await avis.undo(revision);
  expect((await avis.trusts()).items).toMatchObject([{ scope: ['customer#AVIS'], suspended: true, when: 'context.a' }]);
});

test("today's rules and rights hold", async () => {
  const { authority, avis, utsa, shareDiscount } = await openExample();
  await shareDiscount();
  const { revision } = await utsa.revoke('customer#AVIS', { from: 'student#UTSA' });
  await avis.apply([update({ suspended: true })]);
  expect(reasons(await utsa.undo(revision))).toContain('is suspended');
  await expect(authority.tenant('UTSA', { as: 'bob@UTSA' }).undo(revision)).rejects.toMatchObject(refusal('forbidden'));

  const appointed = await utsa.grant('tenant.admin#UTSA', { to: 'bob@UTSA' });
  await utsa.remove('carol@UTSA');
  await expect(authority.tenant('UTSA', { as: 'bob@UTSA' }).undo(appointed.revision)).rejects.toMatchObject(
    refusal('conflict', 'no admin'),
  );
});

test('a grant does not come back on another trust', async () => {
  const { authority, avis, utsa } = await openExample();
  await avis.trust('UTSA', 'alpha');
  await utsa.trust('AVIS', 'beta');
  await avis.grant('customer#AVIS', { to: 'student#UTSA' });
  const { revision } = await avis.revoke('customer#AVIS', { from: 'student#UTSA' });
  await avis.updateTrust('UTSA', 'alpha', { suspended: true });
  expect(reasons(await avis.undo(revision))).toContain('rested on the alpha trust');
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
});

test.each<[string, Change, Change[]]>([
  ['deleted', revoke, [discount(), revoke]],
  ['deleted', { op: 'untrust', trustee: 'UTSA', type: 'beta' }, [beta, { ...beta, op: 'untrust' }]],
  ['answer', answer('decline'), [answer('accept'), answer('decline')]],
  ['list of attributes', share('a'), [share('a', 'b'), share('a')]],
])('what has been ended once more stays ended: %s, case %#', async (word, change, later) => {
  const { authority, avis, utsa } = await openExample();
  await utsa.trust('AVIS', 'alpha');
  await avis.apply([beta, answer('accept'), share('a', 'b')]);
  const { revision } = await avis.apply([change]);
  for (const each of later) await avis.apply([each]);
  const before = await authority.exportPolicy();
  expect(reasons(await avis.undo(revision))).toContain(word);
  expect(await authority.exportPolicy()).toBe(before);
});

test('what a partner has ended is not taken back', async () => {
  const { authority, avis, utsa } = await openExample();
  await avis.grant('customer#AVIS', { to: 'bob@UTSA' });
  const { revision } = await utsa.apply([{ op: 'endMemberships', partner: 'AVIS' }]);
  expect(reasons(await avis.undo(revision))).toContain('UTSA made this change');
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
});

test("a partner's new user or role gets nothing that its namesake had", async () => {
  const { authority, avis, utsa } = await openExample();
  await avis.trust('UTSA', 'alpha');
  await avis.apply([grant('customer#AVIS', 'bob@UTSA'), grant('customer#AVIS', 'student#UTSA')]);
  const ofUser = await avis.revoke('customer#AVIS', { from: 'bob@UTSA' });
  const ofRole = await avis.revoke('customer#AVIS', { from: 'student#UTSA' });
  await avis.grant('refund%AVIS', { to: 'student#UTSA' });
  for (const name of ['bob@UTSA', 'student#UTSA']) await utsa.remove(name);
  await utsa.apply([...create('bob@UTSA', 'student#UTSA'), grant('student#UTSA', 'bob@UTSA')]);
  for (const { revision } of [ofUser, ofRole]) expect(reasons(await avis.undo(revision))).toContain('not be the same');
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);

  // Without a trust it does not tell whether the role exists.
  await avis.untrust('UTSA', 'alpha');
  expect(reasons(await avis.undo(ofRole.revision))).toContain('No live trust');
});

test("a removed role's members do not come back into the catalog's role of that name", async () => {
  const { authority, avis } = await openExample();
  await avis.apply([...create('owner#AVIS', 'dave@AVIS'), grant('owner#AVIS', 'dave@AVIS')]);
  const { revision } = await avis.remove('owner#AVIS');
  await authority.defineCatalog({ version: 1, permissions: ['sell'], roles: { owner: { permissions: ['sell'] } } });
  expect(reasons(await avis.undo(revision))).toContain('not be the same');
  expect(await authority.check('dave@AVIS', 'sell%AVIS')).toBe(false);
});

test('a new SCIM key is revoked, and a revoked one does not come back', async () => {
  const { avis } = await openExample();
  const [first, second] = [await avis.issueScimKey(), await avis.issueScimKey()];
  const undone = await avis.undo(second.revision);
  expect(reasons(await avis.undo(undone.revision))).toContain('Issue a new one');
  expect((await avis.scimKeys()).items).toMatchObject([{ id: first.id }]);
});

test('an archived change is refused, also if that happens meanwhile, and a later one is undone', async () => {
  let now = Date.now();
  const { authority, avis } = await openExample({ store: scratchFolder(), onDemand: LITTLE_ROOM, now: () => now });
  const archive = (before: number) =>
    authority.archiveLog({ before: new Date(before), file: join(scratchFolder(), 'log') });
  const later = (change: Change) => {
    now += 2 * DAY;
    return avis.apply([change]);
  };
  const old = await avis.apply([revoke]);
  const kept = await later(grant('refund%AVIS', 'ann@AVIS'));
  await archive(now - DAY);
  await expect(avis.undo(old.revision)).rejects.toMatchObject(refusal('not_found', 'archived'));
  const undone = await avis.undo(kept.revision);
  expect(await authority.check('ann@AVIS', 'refund%AVIS')).toBe(false);

  await later(discount());
  const { store } = engineOf(authority);
  const history = store.history.bind(store);
  jest.spyOn(store, 'history').mockImplementation(async (query) => {
    if (query.limit > 1) await archive(now - DAY);
    return history(query);
  });
  await expect(avis.undo(undone.revision)).rejects.toMatchObject({ message: expect.stringContaining('archived') });
  expect(await authority.check('ann@AVIS', 'refund%AVIS')).toBe(false);
});

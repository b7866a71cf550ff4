import { createTenant } from '../../src/policy/rules/tenants';
import { commitAsOperator } from '../support/engine';
import { scratchFolder } from '../support/scratch';
import { bodyOf, create, expectProblem, grant, itemsOf, serveExample } from './support';

const actions = (entries: { action: string }[]) => entries.map(({ action }) => action);

test.each([
  ['memory', () => ({})],
  ['the embedded store', () => ({ store: scratchFolder() })],
])('on %s, both tenants see a cascade, and only its own sees who asked', async (_, store) => {
  const { as, carol, avis, shareDiscount } = await serveExample({}, { ...store(), now: () => 86_400_000 });
  await shareDiscount();
  const { id, key } = await avis.issueKey('ann@AVIS');
  const { revision } = await bodyOf(as(key).delete('/tenants/AVIS/roles/customer'));
  const entry = { revision, at: '1970-01-02T00:00:00.000Z', action: 'remove', tenant: 'AVIS' };

  const [own] = await itemsOf(as(key).get('/tenants/AVIS/audit'));
  expect(own).toMatchObject({ ...entry, actor: 'ann@AVIS', keyId: id, otherEffects: [] });
  expect(own.effects).toHaveLength(4);
  const theirs = await itemsOf(carol.get('/tenants/UTSA/audit'));
  expect(theirs[0]).toEqual({
    ...entry,
    actor: { tenant: 'AVIS', count: 1 },
    effects: [
      { before: { kind: 'grant', what: 'customer#AVIS', to: 'student#UTSA', issuer: 'UTSA', via: 'gamma' } },
      { before: expect.objectContaining({ scope: ['customer#AVIS'] }), after: expect.objectContaining({ scope: [] }) },
    ],
    otherEffects: [{ tenant: 'AVIS', count: 2 }],
  });
  expect(actions(theirs)).toEqual(['remove', 'grant', 'trust', 'apply', 'createTenant']);
});

test('an outside admin is named to the tenant it acts for, and its key is not', async () => {
  const { as, ann, avis, utsa } = await serveExample();
  await avis.grant('tenant.admin#AVIS', { to: 'carol@UTSA' });
  await as((await utsa.issueKey('carol@UTSA')).key)
    .put('/tenants/AVIS/users/dave')
    .expect(200);
  const [entry] = await itemsOf(ann.get('/tenants/AVIS/audit'));
  expect([entry.actor, entry.keyId]).toEqual(['carol@UTSA', undefined]);
});

test("a partner's change does not tell of the partner's other partners", async () => {
  const { carol, authority, shareDiscount } = await serveExample();
  await shareDiscount();
  await (await authority.createTenant('HILTON')).trust('AVIS', 'beta');
  await authority.deleteTenant('AVIS');
  const trail = await itemsOf(carol.get('/tenants/UTSA/audit'));
  expect(trail[0]).toMatchObject({ action: 'deleteTenant', otherEffects: [{ tenant: 'AVIS' }] });
  expect(JSON.stringify(trail)).not.toContain('HILTON');
});

test("the operator's change to several tenants does not tell one of another", async () => {
  const { operator, authority } = await serveExample();
  await commitAsOperator(authority, {
    action: 'apply',
    *plan(context) {
      for (const name of ['HILTON', 'HERTZ']) yield createTenant(context, name);
    },
  });
  expect(await itemsOf(operator.get('/tenants/HILTON/audit'))).toMatchObject([{ otherEffects: [] }]);
});

test('a name taken again starts with an empty trail', async () => {
  const { operator, authority } = await serveExample();
  const deleted = await authority.deleteTenant('AVIS');
  await authority.createTenant('AVIS');
  expect(actions(await itemsOf(operator.get('/tenants/AVIS/audit')))).toEqual(['createTenant']);
  expect(await itemsOf(operator.get(`/tenants/AVIS/audit?after=${deleted.revision + 1}`))).toEqual([]);
  await expectProblem(operator.get(`/tenants/AVIS/audit/${deleted.revision}`), 404, 'not_found', 'no entry');
});

test('an entry that only counts against a quota of the tenant is not in its trail', async () => {
  const { as, carol } = await serveExample({ selfService: true });
  const { revision } = await bodyOf(as('bob@UTSA').post('/tenants', { name: 'club' }));
  const configured = await bodyOf(as('bob@UTSA').patch('/tenants/club', { requireConsent: false }));
  expect((await itemsOf(carol.get('/tenants/UTSA/audit')))[0].revision).toBe(revision);
  await carol.get(`/tenants/UTSA/audit/${configured.revision}`).expect(404);
  await carol.get('/tenants/UTSA/audit/1').expect(404);
});

test.each<[object, string[]]>([
  [{ actor: 'CAROL@utsa' }, ['create']],
  [{ action: 'trust' }, ['trust']],
  [{ name: 'student#UTSA' }, ['grant', 'apply']],
  [{ partner: 'avis' }, ['apply', 'grant', 'trust']],
  [{ q: 'DAVE' }, ['create']],
  [{ since: '1970-01-02' }, ['apply', 'create']],
  [{ since: '1970-01-02', until: '1970-01-03' }, ['create']],
  // What is hidden cannot be asked about.
  [{ actor: 'ann@AVIS' }, []],
  [{ name: 'secret@AVIS' }, []],
  [{ q: 'secret' }, []],
  [{ partner: 'HILTON' }, []],
])('the filter %j finds %j', async (query, expected) => {
  let now = 0;
  const { ann, carol, authority, shareDiscount } = await serveExample({}, { now: () => now });
  await shareDiscount();
  await authority.createTenant('HILTON');
  now += 86_400_000;
  await carol.put('/tenants/UTSA/users/dave');
  now += 86_400_000;
  const trusts = ['UTSA', 'HILTON'].map((trustee) => ({ op: 'trust', trustee, type: 'alpha' }));
  await ann.post('/tenants/AVIS/changes', { changes: [...create('secret@AVIS'), ...trusts] }).expect(200);
  expect(actions(await itemsOf(carol.get('/tenants/UTSA/audit').query(query)))).toEqual(expected);
});

test('a long entry is cut short in the trail, and can be searched and read in full', async () => {
  const { ann, avis } = await serveExample();
  const users = Array.from({ length: 600 }, (_, n) => `user${n}@AVIS`);
  const { revision } = await avis.apply([...create(...users), ...users.map((user) => grant('customer#AVIS', user))]);
  const [entry] = await itemsOf(ann.get('/tenants/AVIS/audit'));
  expect([entry.effects.length, entry.otherEffects]).toEqual([1_000, [{ tenant: 'AVIS', count: 200 }]]);
  expect((await itemsOf(ann.get('/tenants/AVIS/audit?name=user599@AVIS')))[0].effects).toHaveLength(2);
  expect(await itemsOf(ann.get(`/tenants/AVIS/audit/${revision}?after=1000`))).toHaveLength(200);
});

test('a filter that finds nothing gives up after a while, and says where to go on', async () => {
  const { ann, avis } = await serveExample();
  await Promise.all(Array.from({ length: 10_000 }, (_, n) => avis.create(`user${n}@AVIS`)));
  const first = await bodyOf(ann.get('/tenants/AVIS/audit?action=createTenant'));
  expect(first.items).toEqual([]);
  const second = await bodyOf(ann.get(`/tenants/AVIS/audit?action=createTenant&after=${first.next}`));
  expect([actions(second.items), second.next]).toEqual([['createTenant'], undefined]);
});

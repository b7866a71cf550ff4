import { Graph } from '../../src/policy/graph/graph';
import { bodyOf, create, expectProblem, grant, itemsOf, serveExample } from './support';

type World = Awaited<ReturnType<typeof serveExample>>;

async function allOf(client: World['ann'], path: string, limit: number) {
  const items = [];
  for (let after: string | undefined = undefined, isFirst = true; isFirst || after; isFirst = false) {
    const page = await bodyOf(client.get(path).query({ limit, after }));
    expect(page.items.length).toBeLessThanOrEqual(limit);
    items.push(...page.items);
    after = page.next;
  }
  return items;
}

const ends = (grants: { what: string; to: string }[]) => grants.map(({ what, to }) => `${what} > ${to}`);

test.each(['/tenants', 'users', 'roles', 'permissions', 'grants', 'trusts', 'keys', 'audit', 'audit/1'])(
  'pages of %s join up',
  async (list) => {
    const { operator, avis, utsa, shareDiscount } = await serveExample();
    await shareDiscount();
    await utsa.trust('AVIS', 'gamma');
    await avis.trust('UTSA', 'alpha');
    await avis.apply([...create('Zed@AVIS', 'a b@AVIS', 'é@AVIS'), grant('customer#AVIS', 'student#UTSA')]);
    for (const user of ['Zed@AVIS', 'Zed@AVIS', 'é@AVIS']) await avis.issueKey(user);
    const path = list.startsWith('/') ? list : `/tenants/AVIS/${list}`;
    const whole = await itemsOf(operator.get(path));
    expect(whole.length).toBeGreaterThan(1);
    expect(await allOf(operator, path, 1)).toEqual(whole);
  },
);

test('a page holds 1,000 names by default, and a search finds any of them in any case', async () => {
  const { ann, avis } = await serveExample();
  await avis.apply(create(...Array.from({ length: 1_200 }, (_, n) => `user${n}@AVIS`), 'ZOË@AVIS'));
  const page = await bodyOf(ann.get('/tenants/AVIS/users'));
  expect([page.items.length, typeof page.next]).toEqual([1_000, 'string']);
  expect(await bodyOf(ann.get('/tenants/AVIS/users').query({ q: 'zoë' }))).toEqual({ items: ['ZOË@AVIS'] });
  expect(await itemsOf(ann.get('/tenants/AVIS/users').query({ q: '.*' }))).toEqual([]);
});

test('a page of trusts with long scopes ends early, and goes on', async () => {
  const { ann, avis } = await serveExample();
  const scope = Array.from({ length: 10_000 }, (_, n) => `p${n}%AVIS`);
  await avis.apply(create(...scope));
  for (const type of ['alpha', 'beta', 'gamma'] as const) await avis.trust('UTSA', type, { scope });
  expect(await itemsOf(ann.get('/tenants/AVIS/trusts'))).toHaveLength(2);
  expect(await allOf(ann, '/tenants/AVIS/trusts', 1_000)).toHaveLength(3);
});

test("a user's tenants are found without going through all tenants", async () => {
  const { ann, operator } = await serveExample();
  const scan = jest.spyOn(Graph.prototype, 'tenants');
  expect(await itemsOf(ann.get('/tenants'))).toEqual(['AVIS']);
  expect(scan).not.toHaveBeenCalled();
  expect(await itemsOf(operator.get('/tenants?q=ut'))).toEqual(['UTSA']);
  expect(scan).toHaveBeenCalled();
  scan.mockRestore();
});

test('a tenant tells its size, and the types that are on', async () => {
  const { ann, operator, shareDiscount } = await serveExample({}, { trustTypes: ['gamma'] });
  await shareDiscount();
  await ann.patch('/tenants/AVIS', { requireConsent: true }).expect(200);
  expect(await bodyOf(ann.get('/tenants/AVIS'))).toEqual({
    name: 'AVIS',
    requireConsent: true,
    mayManage: true,
    trustTypes: ['gamma'],
    counts: { users: 1, roles: 2, permissions: 5, grants: 6, trusts: 1, keys: 0 },
  });
  await expectProblem(operator.get('/tenants/HERTZ/users'), 404, 'not_found', 'no tenant HERTZ');
});

test('both tenants see a trust, with its state, its answer and the grants on it', async () => {
  const { ann, carol, avis, shareDiscount } = await serveExample();
  await shareDiscount();
  await carol.put('/tenants/UTSA/trusted-by/AVIS/gamma', { answer: 'accepted' }).expect(200);
  await avis.trust('UTSA', 'gamma', { scope: ['customer#AVIS'], suspended: true });
  const trust = { trustor: 'AVIS', trustee: 'UTSA', type: 'gamma', scope: ['customer#AVIS'], suspended: true };
  const listed = [{ ...trust, issuer: 'UTSA', state: 'suspended', answer: 'accepted', grants: 1 }];
  expect(await itemsOf(ann.get('/tenants/AVIS/trusts?partner=utsa'))).toEqual(listed);
  expect(await itemsOf(carol.get('/tenants/UTSA/trusts?q=vi'))).toEqual(listed);
  expect(await itemsOf(carol.get('/tenants/UTSA/trusts?partner=HERTZ'))).toEqual([]);
  expect(await itemsOf(ann.get('/tenants/AVIS/grants?partner=UTSA'))).toMatchObject([
    { issuer: 'UTSA', via: 'gamma', inForce: false, obstacle: 'trust_suspended' },
  ]);
});

test.each<[object, string[]]>([
  [{ what: 'CUSTOMER#avis' }, ['customer#AVIS > bob@UTSA', 'customer#AVIS > student#UTSA', 'customer#AVIS > vip#AVIS']],
  [{ to: 'customer#AVIS' }, ['discount%AVIS > customer#AVIS']],
  [{ to: 'student#UTSA' }, ['customer#AVIS > student#UTSA']],
  [{ what: 'student#UTSA' }, ['student#UTSA > ann@AVIS']],
  [{ what: 'library%UTSA' }, []],
  [{ what: 'nothing#AVIS' }, []],
  [{ kind: 'role-to-role' }, ['customer#AVIS > student#UTSA', 'customer#AVIS > vip#AVIS']],
  [{ kind: 'permission-to-user' }, []],
  [{ partner: 'UTSA' }, ['customer#AVIS > bob@UTSA', 'customer#AVIS > student#UTSA', 'student#UTSA > ann@AVIS']],
  [{ partner: 'UTSA', issuer: 'UTSA', via: 'gamma' }, ['customer#AVIS > student#UTSA']],
  [{ q: 'VIP' }, ['customer#AVIS > vip#AVIS']],
])('grants filtered by %j', async (query, expected) => {
  const { ann, avis, utsa, shareDiscount } = await serveExample();
  await shareDiscount();
  await avis.apply([...create('vip#AVIS'), grant('customer#AVIS', 'vip#AVIS'), grant('customer#AVIS', 'bob@UTSA')]);
  await utsa.grant('student#UTSA', { to: 'ann@AVIS' });
  expect(ends(await itemsOf(ann.get('/tenants/AVIS/grants').query(query)))).toEqual(expected);
});

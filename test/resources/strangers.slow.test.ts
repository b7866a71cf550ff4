// What another tenant grants must not break a user's answers. It needs no trust to make the user a member.
import { roleOn } from 'cttm';
import { create } from '../support/changes';
import { refusal } from '../support/example';
import { docIn, ON_12, openBuilder } from './support';

const TWO_FIELDS = 'resource.author == resource.owner';

const onDocs = (tenant: string, count: number, grantOn: (at: number) => { id: string | number; when?: string }) =>
  Array.from({ length: count }, (_, at) => {
    const { id, when } = grantOn(at);
    return { op: 'grant', what: roleOn(`viewer#${tenant}`, 'doc', id), to: 'bob@acme', when };
  });
const manyConditions = (tenant: string) => onDocs(tenant, 600, (id) => ({ id, when: `resource.n == ${id}` }));
const twoFields = (tenant: string) => [{ op: 'grant', what: `viewer#${tenant}`, to: 'bob@acme', when: TWO_FIELDS }];

/** Doubles the sets of conditions at each of nine roles. */
const manyWays = (tenant: string) => [
  ...Array.from({ length: 10 }, (_, at) => ['r', 'a', 'b'].map((stem) => `${stem}${at}#${tenant}`))
    .flat()
    .map((name) => ({ op: 'create', name })),
  ...Array.from({ length: 9 }, (_, at) =>
    ['a', 'b'].flatMap((side) => [
      { op: 'grant', what: `${side}${at}#${tenant}`, to: `r${at}#${tenant}`, when: `resource.${side}${at}` },
      { op: 'grant', what: `r${at + 1}#${tenant}`, to: `${side}${at}#${tenant}` },
    ]),
  ).flat(),
  { op: 'grant', what: `viewer#${tenant}`, to: `r9#${tenant}` },
  { op: 'grant', what: `r0#${tenant}`, to: 'bob@acme' },
];

async function openWithStranger() {
  const { authority, acme, sparks } = await openBuilder();
  await acme.grant(ON_12, { to: 'bob@acme' });
  await sparks.grant(roleOn('viewer#sparks', 'project', 5), { to: 'bob@acme', when: 'resource.public' });
  const stranger = await authority.createTenant('stranger');
  const { filter, reach } = await authority.accessOf('bob@acme');
  return { authority, acme, stranger, filter, reach };
}

describe.each([
  ['many conditions', manyConditions, 'limit'],
  ['many ways', manyWays, 'limit'],
  ['a condition that has no filter', twoFields, 'invalid'],
])('%s', (_, changesBy, code) => {
  test('leave only that tenant out of a filter for all tenants', async () => {
    const { stranger, filter, reach } = await openWithStranger();
    const [query, reached] = [JSON.stringify(filter('doc.read')), reach('doc.read')];
    await stranger.apply(changesBy('stranger'));
    expect(JSON.stringify(filter('doc.read'))).toBe(query);
    expect(reach('doc.read').filter(({ tenant }) => tenant !== 'stranger')).toEqual(reached);
    expect(() => filter('doc.read%stranger')).toThrow(expect.objectContaining(refusal(code)));
  });

  test("are refused in the user's home", async () => {
    const { acme, filter } = await openWithStranger();
    await acme.apply(changesBy('acme'));
    expect(() => filter('doc.read')).toThrow(expect.objectContaining(refusal(code)));
  });
});

test.each([
  { permissions: [{ name: 'doc.read', when: TWO_FIELDS }], resources: { doc: { permissions: ['doc.read'] } } },
  { roles: { viewer: { permissions: [{ name: 'doc.read', when: TWO_FIELDS }] } } },
])("the catalog's condition that has no filter is refused in any tenant: %j", async (release) => {
  const { authority, acme, stranger, filter } = await openWithStranger();
  await acme.revoke(ON_12, { from: 'bob@acme' });
  await stranger.grant('viewer#stranger', { to: 'bob@acme' });
  await authority.defineCatalog(release);
  expect(() => filter('doc.read')).toThrow(expect.objectContaining(refusal('invalid', 'two fields')));
});

test('a tenant that would make the query too long for MongoDB is left out', async () => {
  const { stranger, filter } = await openWithStranger();
  const query = JSON.stringify(filter('doc.read'));
  await stranger.apply(onDocs('stranger', 20_000, (at) => ({ id: `${at}`.padEnd(220, 'x') })));
  expect(JSON.stringify(filter('doc.read')).length).toBe(query.length);
});

test("a partner that hands a role to very many of its own does not hold up the owner's users", async () => {
  const { authority, acme, sparks } = await openBuilder();
  await acme.grant(roleOn('editor#acme', 'project', 12), { to: 'bob@acme' });
  await acme.share('viewer#acme', { with: 'sparks' });
  const crews = Array.from({ length: 11_000 }, (_, at) => `crew${at}#sparks`);
  await sparks.apply(crews.flatMap((to) => [...create(to), { op: 'grant', what: 'viewer#acme', to }]));
  const { has, reach } = await authority.accessOf('bob@acme');
  expect([12, 13].map((id) => has('doc.read%acme', { resource: docIn(id) }))).toEqual([true, false]);
  expect(reach('doc.read%acme')).toMatchObject([{ ids: { project: ['12'] } }]);
});

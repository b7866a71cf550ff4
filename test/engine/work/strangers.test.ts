import { Moment } from '../../../src/base/moment';
import { finishWithin } from '../../../src/base/work';
import { holds } from '../../../src/policy/decisions/holdings';
import { bodyOf, create, expectProblem, grant, itemsOf, serveExample } from '../../admin/support';
import { engineOf } from '../../support/engine';
import { openExample, refusal } from '../../support/example';
import { times } from '../../support/large';

const walk = (authority, user, permission, roles?) =>
  finishWithin(100, holds(engineOf(authority).view, user, permission, new Moment(Date.now), { roles }));

async function withStranger(example, memberships) {
  const stranger = await example.authority.createTenant('EVIL');
  await stranger.apply(times(memberships, (at) => [...create(`r${at}#EVIL`), grant(`r${at}#EVIL`, 'bob@UTSA')]));
  return { ...example, stranger };
}

test("a role's 20,000 permissions cost a check with active roles nothing", async () => {
  const { authority, utsa } = await openExample();
  await utsa.apply(times(20_000, (at) => [...create(`p${at}%UTSA`), grant(`p${at}%UTSA`, 'student#UTSA')]));
  expect(['p7%UTSA', 'tenant.read%UTSA'].map((each) => walk(authority, 'bob@UTSA', each, ['student#UTSA']))).toEqual([
    true,
    false,
  ]);
  expect((await authority.accessOf('bob@UTSA')).has('p19999%UTSA')).toBe(true);
});

test("a stranger's memberships do not lengthen a user's checks", async () => {
  const { authority } = await withStranger(await openExample(), 20_000);
  expect(['library%UTSA', 'discount%AVIS'].map((each) => walk(authority, 'bob@UTSA', each))).toEqual([true, false]);
  expect((await authority.accessOf('bob@UTSA')).permissions('UTSA')).toEqual(['library%UTSA']);
});

test("a stranger's trusts and roles leave a tenant's tables as they are", async () => {
  const { authority, utsa, stranger } = await withStranger(await openExample(), 3);
  await stranger.trust('UTSA', 'alpha');
  await utsa.decline('EVIL', 'alpha');
  await authority.check('bob@UTSA', 'library%UTSA');
  await stranger.trust('UTSA', 'alpha', { suspended: true });
  await stranger.trust('UTSA', 'beta');
  await stranger.grant('r1#EVIL', { to: 'r0#EVIL' });
  expect(['library%UTSA', 'tenant.read%UTSA'].map((each) => engineOf(authority).lookUp('bob@UTSA', each))).toEqual([
    true,
    false,
  ]);
});

test('a home tenant sees the memberships that others gave its users, and ends them', async () => {
  const { authority, carol, stranger, avis } = await withStranger(await serveExample(), 3);
  await stranger.grant('r0#EVIL', { to: 'carol@UTSA' });
  await avis.grant('customer#AVIS', { to: 'bob@UTSA' });
  const path = '/tenants/UTSA/outside-memberships';
  const left = async (query = '') => (await itemsOf(carol.get(path + query))).map(({ what, to }) => `${what} ${to}`);
  expect(await left('?user=carol@UTSA')).toEqual(['r0#EVIL carol@UTSA']);
  await expectProblem(carol.delete('/tenants/UTSA/grants?what=r0%23EVIL&to=bob@UTSA'), 403, 'forbidden', 'Only EVIL');
  await expectProblem(carol.delete(`${path}/EVIL?user=ann@AVIS`), 403, 'forbidden', 'belongs to AVIS');

  await carol.delete(`${path}/EVIL?user=bob@UTSA&role=r0%23EVIL`).expect(200);
  expect(await left('?partner=evil')).toEqual(['r0#EVIL carol@UTSA', 'r1#EVIL bob@UTSA', 'r2#EVIL bob@UTSA']);
  expect(await bodyOf(carol.delete(`${path}/evil`))).toMatchObject({ changed: true });
  expect(await bodyOf(carol.delete(`${path}/evil`))).toMatchObject({ changed: false });
  expect(await left()).toEqual(['customer#AVIS bob@UTSA']);
  expect((await stranger.audit({ limit: 1 })).items).toMatchObject([{ action: 'endMemberships', tenant: 'UTSA' }]);
  await expect(authority.tenant('UTSA').endMemberships('UTSA')).rejects.toMatchObject(refusal('invalid', 'revoke'));
});

test("a stranger's flood of changes does not spoil a preview's If-Match", async () => {
  const { authority, carol, stranger } = await withStranger(await serveExample(), 0);
  const { etag } = (await carol.delete('/tenants/UTSA/users/bob?dryRun')).headers;
  await Promise.all(times(10_010, (at) => stranger.trust('UTSA', 'alpha', { suspended: at % 2 === 0 })));
  await carol.delete('/tenants/UTSA/users/bob').set('If-Match', etag).expect(200);
  expect(await authority.check('bob@UTSA', 'library%UTSA')).toBe(false);
});

test("a preview does not tell which outsiders already hold a provider's permission", async () => {
  const { authority, avis, carol, shareDiscount } = await serveExample();
  await shareDiscount();
  const hilton = await authority.createTenant('HILTON');
  await hilton.apply(create('holder@HILTON', 'others@HILTON'));
  await avis.grant('customer#AVIS', { to: 'holder@HILTON' });
  const previewOf = async (to) =>
    (await carol.post('/tenants/UTSA/grants?dryRun', { what: 'student#UTSA', to }).expect(200)).text;
  const shown = await previewOf('others@HILTON');
  expect(JSON.parse(shown).access).toEqual([
    { users: ['others@HILTON'], gains: ['library%UTSA', { tenant: 'AVIS', count: 1 }], loses: [] },
  ]);
  expect((await previewOf('holder@HILTON')).replaceAll('holder', 'others')).toBe(shown);
});

test("an old If-Match does not tell when another tenant's user came or went", async () => {
  const { authority, ann, utsa } = await serveExample();
  await utsa.create('gone@UTSA');
  await utsa.remove('gone@UTSA');
  await utsa.create('late@UTSA');
  const revisions = times(engineOf(authority).revision - 2, (at) => at + 3);
  for (const [to, status] of [
    ['gone@UTSA', 404],
    ['never@UTSA', 404],
    ['late@UTSA', 200],
  ]) {
    for (const revision of revisions) {
      await ann
        .post('/tenants/AVIS/grants?dryRun', { what: 'customer#AVIS', to })
        .set('If-Match', `${revision}`)
        .expect(status);
    }
  }
});

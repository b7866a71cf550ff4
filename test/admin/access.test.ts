import { recordFailure } from '../../src/authority/sso/diagnostics';
import { FAILURE_CAUSES, SignInFailure } from '../../src/federation/failure';
import { ROUTES } from '../../middleware/admin/routes';
import { engineOf } from '../support/engine';
import { bodyOf, create, grant, serveExample } from './support';

const T = '/tenants/AVIS';
// Nobody signs in here, so the issuer is never asked.
const oidc = { issuer: 'https://id.avis.example', clientId: 'cttm' };

/** A request that works, for each route. */
const REQUESTS: Record<string, [path: string, body?: object]> = {
  getTenant: [T],
  configureTenant: [T, { requireConsent: true }],
  deleteTenant: [T],
  listUsers: [`${T}/users`],
  createUser: [`${T}/users/dave`],
  removeUser: [`${T}/users/ann`],
  getUser: [`${T}/users/ann`],
  updateUser: [`${T}/users/ann`, { label: 'Ann' }],
  listMembers: [`${T}/members`],
  listOutsideMemberships: [`${T}/outside-memberships`],
  endMemberships: [`${T}/outside-memberships/UTSA`],
  listSharedAttributes: [`${T}/shared-attributes`],
  shareAttributes: [`${T}/shared-attributes/UTSA`, { names: ['level'] }],
  updateTrust: [`${T}/trusts/UTSA/gamma`, { suspended: true }],
  listInvitations: [`${T}/invitations`],
  invite: [`${T}/invitations`, { role: 'customer#AVIS' }],
  revokeInvitation: [`${T}/invitations/:invitation`],
  getCatalog: [`${T}/catalog`],
  listRoles: [`${T}/roles`],
  createRole: [`${T}/roles/vip`],
  removeRole: [`${T}/roles/customer`],
  listPermissions: [`${T}/permissions`],
  createPermission: [`${T}/permissions/upgrade`],
  removePermission: [`${T}/permissions/discount`],
  listTrusts: [`${T}/trusts`],
  listAnswers: [`${T}/trusted-by`],
  trust: [`${T}/trusts/UTSA/alpha`, { suspended: true }],
  untrust: [`${T}/trusts/UTSA/gamma`],
  answerTrust: [`${T}/trusted-by/UTSA/beta`, { answer: 'accepted' }],
  listGrants: [`${T}/grants`],
  grant: [`${T}/grants`, { what: 'refund%AVIS', to: 'customer#AVIS' }],
  revoke: [`${T}/grants?what=discount%25AVIS&to=customer%23AVIS`],
  updateGrant: [`${T}/grants`, { what: 'discount%AVIS', to: 'customer#AVIS', when: 'context.open' }],
  share: [`${T}/shares`, { role: 'customer@car:2#AVIS', with: 'UTSA' }],
  unshare: [`${T}/shares?role=customer%23AVIS&with=UTSA`],
  listShares: [`${T}/shares`],
  listGrantsOn: [`${T}/resources/car/1/grants`],
  removeResource: [`${T}/resources/car/1`],
  applyChanges: [`${T}/changes`, { changes: create('dave@AVIS') }],
  explain: [`${T}/explain?user=bob@UTSA&permission=discount%25AVIS`],
  listHolders: [`${T}/holders?permission=discount%25AVIS`],
  listRolesOfUser: [`${T}/users/ann/roles`],
  listPermissionsOfUser: [`${T}/users/ann/permissions`],
  listAudit: [`${T}/audit`],
  listEffects: [`${T}/audit/1`],
  undo: [`${T}/audit/5/undo`],
  listReview: [`${T}/review`],
  importTable: [`${T}/import`, { text: 'user,role\ndave,customer' }],
  outlineTable: [`${T}/import/outline`, { text: 'user,role\ndave,customer' }],
  listKeys: [`${T}/keys`],
  issueKey: [`${T}/keys`, { user: 'ann@AVIS' }],
  revokeKey: [`${T}/keys/:id`],
  listScimKeys: [`${T}/scim-keys`],
  issueScimKey: [`${T}/scim-keys`, {}],
  revokeScimKey: [`${T}/scim-keys/:scimKey`],
  listScimGroups: [`${T}/scim-groups`],
  listScimOmissions: [`${T}/scim-omissions`],
  getSso: [`${T}/sso`],
  configureSso: [`${T}/sso`, { oidc, createUsers: false }],
  removeSso: [`${T}/sso`],
  getSsoDiagnostics: [`${T}/sso/diagnostics`],
  getSsoFailure: [`${T}/sso/failures/:reference`],
  getSsoUser: [`${T}/sso/users/ann`],
  unbindUser: [`${T}/sso/users/ann/binding`],
  getPolicy: [`${T}/policy`],
  putPolicy: [`${T}/policy`, { version: 1, tenants: { AVIS: { users: ['dave'] } } }],
};

async function setUp() {
  const world = await serveExample();
  const { avis, utsa } = world;
  await world.shareDiscount();
  await utsa.trust('AVIS', 'beta');
  await avis.apply([
    ...create('reader@AVIS', 'manager@AVIS', 'checker@AVIS'),
    grant('tenant.read%AVIS', 'reader@AVIS'),
    grant('tenant.read%AVIS', 'manager@AVIS'),
    grant('tenant.manage%AVIS', 'manager@AVIS'),
    grant('tenant.check%AVIS', 'checker@AVIS'),
  ]);
  const { id } = await avis.issueKey('ann@AVIS');
  const scimKey = await avis.issueScimKey();
  const invitation = await avis.invite('customer#AVIS');
  await utsa.grant('student#UTSA', { to: 'ann@AVIS' });
  await avis.configureSso({ oidc });
  const users = [{ name: 'ann', bindings: [{ provider: 'a'.repeat(32), id: 'b'.repeat(64) }] }];
  await world.authority.applyPolicy(JSON.stringify({ version: 1, tenants: { AVIS: { users } } }));
  await world.authority.defineCatalog({ resources: { car: {} } });
  await avis.grant('customer@car:1#AVIS', { to: 'ann@AVIS' });
  const engine = engineOf(world.authority);
  const reference = await recordFailure(
    engine,
    engine.view.tenant('AVIS')!,
    new SignInFailure(FAILURE_CAUSES[0], 'No.'),
  );
  const filled = (path: string) =>
    path
      .replace(':id', id)
      .replace(':scimKey', scimKey.id)
      .replace(':invitation', invitation.id)
      .replace(':reference', reference);
  const tokens: Record<string, string | undefined> = {
    'a reader': (await avis.issueKey('reader@AVIS')).key,
    'a manager': (await avis.issueKey('manager@AVIS')).key,
    'a checker': (await avis.issueKey('checker@AVIS')).key,
    "another tenant's admin": (await utsa.issueKey('carol@UTSA')).key,
    'the operator': 'operator',
  };
  return { ...world, filled, tokens, revision: () => engine.revision };
}

const CALLERS = [
  { who: 'nobody', read: 401, change: 401 },
  { who: 'a checker', read: 403, change: 403 },
  { who: "another tenant's admin", read: 403, change: 403 },
  { who: 'a reader', read: 200, change: 403 },
  { who: 'a manager', read: 200, change: 200 },
  { who: 'the operator', read: 200, change: 200 },
];

// Only the operator confirms domains, which test/sso/domains.test.ts shows. A test of sign-in is in test/sso/trial.test.ts.
const TENANT_ROUTES = ROUTES.filter(
  ({ id, path }) => path.startsWith('/tenants/:tenant') && !['confirmDomains', 'testSso', 'getSsoTest'].includes(id),
);

describe.each(TENANT_ROUTES)('$method $path', (route) => {
  const [path, body] = REQUESTS[route.id] ?? [route.path];
  const method = route.method.toLowerCase() as 'get';
  const isChange = route.method !== 'GET';
  // It needs a body and a manager, and changes nothing.
  const isQuestion = route.id === 'outlineTable';

  test.each(CALLERS)('as $who', async ({ who, read, change }) => {
    const { as, filled, tokens, revision } = await setUp();
    const before = revision();
    const expected = isChange ? change : read;
    const res = await as(tokens[who])[method](filled(path), body);
    expect(res.status).toBe(expected === 200 && route.creates ? 201 : expected);
    expect(revision()).toBe(isChange && !isQuestion && expected === 200 ? before + 1 : before);
    if (expected === 403) {
      const right = `tenant.${isChange ? 'manage' : 'read'}%AVIS`;
      expect(res.body).toMatchObject({ code: 'forbidden', detail: expect.stringContaining(right) });
    }
  });

  test('answers a stranger the same once the tenant is gone', async () => {
    const { authority, carol, filled } = await setUp();
    const ask = async () => (await carol[method](filled(path), body).expect(403)).text;
    const before = await ask();
    await authority.deleteTenant('AVIS');
    expect(await ask()).toBe(before);
  });

  if (!isChange || isQuestion) return;
  test('previews for a manager alone, changes nothing, and then does what was shown', async () => {
    const { as, filled, tokens, revision } = await setUp();
    const url = filled(path);
    const dry = `${url}${url.includes('?') ? '&' : '?'}dryRun=true`;
    const [before, manager] = [revision(), as(tokens['a manager'])];
    await as(tokens['a reader'])[method](dry, body).expect(403);
    const preview = await manager[method](dry, body).expect(200);
    expect(preview.body.totals.effects).toBeGreaterThan(0);
    expect([revision(), preview.headers.etag]).toEqual([before, `"${before}"`]);
    await manager[method](url, body)
      .set('If-Match', `"${before + 99}"`)
      .expect(412);
    const done = await bodyOf(manager[method](url, body).set('If-Match', preview.headers.etag!));
    expect(done.revision).toBe(before + 1);
  });
});

test.each([
  { who: 'nobody', list: 401, items: undefined, create: 401 },
  { who: 'a checker', list: 200, items: [], create: 403 },
  { who: "another tenant's admin", list: 200, items: ['UTSA'], create: 403 },
  { who: 'a reader', list: 200, items: ['AVIS'], create: 403 },
  { who: 'a manager', list: 200, items: ['AVIS'], create: 403 },
  { who: 'the operator', list: 200, items: ['AVIS', 'UTSA'], create: 201 },
])('the routes outside a tenant, as $who', async ({ who, list, items, create }) => {
  const { as, tokens } = await setUp();
  const client = as(tokens[who]);
  expect((await client.get('/tenants').expect(list)).body.items).toEqual(items);
  await client.post('/tenants', { name: 'HILTON' }).expect(create);
  await client.get('/me').expect(200);
  await client.get('/openapi.json').expect(200);
});

test('no route is left out of this table', () => {
  const others = ROUTES.filter(({ id }) => !(id in REQUESTS)).map(({ id }) => id);
  expect(others.sort()).toEqual(
    [
      'getMe',
      'getOpenApi',
      'listTenants',
      'createTenant',
      'acceptInvitation',
      'defineCatalog',
      'testSso',
      'getSsoTest',
      'confirmDomains',
    ].sort(),
  );
});

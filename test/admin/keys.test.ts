import { engineOf } from '../support/engine';
import { bodyOf, create, expectProblem, grant, itemsOf, serveExample } from './support';

const KEYS = '/tenants/AVIS/keys';

test('a key is shown once, and stored only as a hash that nobody is shown', async () => {
  const { as, ann, authority } = await serveExample({}, { now: () => 0 });
  const { id, key } = await bodyOf(ann.post(KEYS, { user: 'ann@AVIS', label: 'CI' }));
  expect(await itemsOf(as(key).get(`${KEYS}?q=ci&user=ANN@AVIS`))).toEqual([
    { id, user: 'ann@AVIS', label: 'CI', issuedBy: 'ann@AVIS', createdAt: '1970-01-01T00:00:00.000Z', expired: false },
  ]);
  const log = await engineOf(authority).store.history({ after: 0, before: 100, limit: 100 });
  expect(JSON.stringify(log)).not.toContain(key.slice(-43));
  expect((await ann.get('/tenants/AVIS/audit')).text).not.toMatch(/hash|[0-9a-f]{64}/);
  expect(await bodyOf(ann.post(KEYS, { user: 'ann@AVIS', dryRun: true }))).not.toHaveProperty('key');
});

test('a key ends at its expiry, when it is revoked, and with its user', async () => {
  let now = 0;
  const { as, ann, avis } = await serveExample({}, { now: () => now });
  await avis.create('job@AVIS');
  const issue = (more = {}) => bodyOf(ann.post(KEYS, { user: 'job@AVIS', ...more }));
  const [expiring, revoked, orphaned] = [await issue({ expiresAt: new Date(1_000) }), await issue(), await issue()];
  for (const { key } of [expiring, revoked, orphaned]) await as(key).get('/tenants').expect(200);

  now = 1_000;
  await as(expiring.key).get('/tenants').expect(401);
  expect(await itemsOf(ann.get(`${KEYS}?q=${expiring.id}`))).toMatchObject([{ expired: true }]);
  await ann.delete(`${KEYS}/${revoked.id}`).expect(200);
  await as(revoked.key).get('/tenants').expect(401);
  await avis.remove('job@AVIS');
  await avis.create('job@AVIS');
  await as(orphaned.key).get('/tenants').expect(401);
});

test("a tenant issues, lists and revokes only its own users' keys", async () => {
  const { as, ann, avis, utsa } = await serveExample();
  await avis.grant('customer#AVIS', { to: 'carol@UTSA' });
  const { id, key } = await utsa.issueKey('carol@UTSA', { roles: ['customer#AVIS'] });
  await expectProblem(ann.post(KEYS, { user: 'carol@UTSA' }), 403, 'forbidden', 'belongs to UTSA');
  expect(await itemsOf(ann.get(`${KEYS}?user=carol@UTSA`))).toEqual([]);
  await ann.delete(`${KEYS}/${id}`).expect(200);
  await as(key).get('/tenants').expect(200);
});

describe('a key limited to some roles', () => {
  async function setUp() {
    const world = await serveExample({ selfService: true });
    await world.avis.apply([
      ...create('ops#AVIS', 'dave@AVIS'),
      grant('tenant.manage%AVIS', 'ops#AVIS'),
      ...['ann@AVIS', 'dave@AVIS'].map((user) => grant('ops#AVIS', user)),
    ]);
    await world.utsa.grant('tenant.admin#UTSA', { to: 'ann@AVIS' });
    const { key } = await bodyOf(world.ann.post(KEYS, { user: 'ann@AVIS', roles: ['OPS#avis'] }));
    return { ...world, limited: world.as(key) };
  }

  test('carries only what those roles give', async () => {
    const { limited } = await setUp();
    await limited.put('/tenants/AVIS/users/eve').expect(200);
    await limited.get('/tenants/AVIS').expect(403);
    await limited.put('/tenants/UTSA/users/eve').expect(403);
    expect(await itemsOf(limited.get('/tenants'))).toEqual([]);
    await expectProblem(limited.post('/tenants', { name: 'mine' }), 403, 'forbidden', 'not limited');
  });

  test.each([
    { user: 'ann@AVIS' },
    { user: 'ann@AVIS', roles: ['ops#AVIS', 'tenant.admin#AVIS'] },
    { user: 'dave@AVIS', roles: ['ops#AVIS'] },
  ])('cannot mint %j', async (wanted) => {
    const { limited } = await setUp();
    await expectProblem(limited.post(KEYS, wanted), 403, 'forbidden', 'limited to some roles');
    await limited.post(KEYS, { user: 'ann@AVIS', roles: ['ops#AVIS'] }).expect(201);
  });

  test('holds nothing once they are removed, even if they are made again', async () => {
    const { limited, avis } = await setUp();
    await avis.remove('ops#AVIS');
    await avis.apply([...create('ops#AVIS'), grant('tenant.manage%AVIS', 'ops#AVIS'), grant('ops#AVIS', 'ann@AVIS')]);
    await limited.put('/tenants/AVIS/users/eve').expect(403);
  });

  test('must name roles that its user holds', async () => {
    const { ann } = await setUp();
    await expectProblem(
      ann.post(KEYS, { user: 'ann@AVIS', roles: ['customer#AVIS'] }),
      400,
      'invalid',
      'does not hold',
    );
  });
});

test('a key that expires cannot mint one that lasts longer', async () => {
  const { as, avis } = await serveExample({}, { now: () => 0 });
  const brief = as((await avis.issueKey('ann@AVIS', { expiresAt: '2030-01-01' })).key);
  await expectProblem(brief.post(KEYS, { user: 'ann@AVIS' }), 403, 'forbidden', 'no later');
  await expectProblem(brief.post(KEYS, { user: 'ann@AVIS', expiresAt: '2030-01-02' }), 403, 'forbidden', 'no later');
  await brief.post(KEYS, { user: 'ann@AVIS', expiresAt: '2030-01-01' }).expect(201);
});

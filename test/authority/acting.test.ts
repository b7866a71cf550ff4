import { bodyOf, expectProblem, itemsOf, serveExample } from '../admin/support';
import { restored } from '../catalog/support';
import { openExample, refusal } from '../support/example';

describe('a handle that acts for a user', () => {
  test("has that user's rights for every read and change", async () => {
    const { authority } = await openExample();
    const bob = authority.tenant('UTSA', { as: 'bob@UTSA' });
    const reads = `describe users roles permissions members grants outsideMemberships trusts sharedAttributes keys
      invitations audit exportPolicy catalog sso`.split(/\s+/);
    for (const call of [
      ...reads.map((read) => () => bob[read]()),
      () => bob.user('bob@UTSA'),
      () => bob.holdersOf('library%UTSA'),
      () => bob.explain('bob@UTSA', 'library%UTSA'),
      () => bob.grant('tenant.admin#UTSA', { to: 'bob@UTSA' }),
      () => bob.invite('student#UTSA'),
      () => bob.issueKey('carol@UTSA'),
      () => bob.applyPolicy('{'),
      () => bob.delete(),
      () => authority.tenant('UTSA', { as: 'bob@UTSA', dryRun: true }).remove('student#UTSA'),
    ])
      await expect(call()).rejects.toMatchObject(refusal('forbidden'));
    expect((await authority.tenants({ as: 'carol@UTSA' })).items).toEqual(['UTSA']);
  });

  test('is never the operator by mistake', async () => {
    const { authority } = await openExample();
    for (const as of [undefined, null, '', { user: 'carol@UTSA' }]) {
      expect(() => authority.tenant('UTSA', { as } as never)).toThrow();
      await expect(authority.createTenant('acme', { as } as never)).rejects.toMatchObject(refusal('invalid'));
    }
  });

  test('keeps to the roles of an Access, and is named in the trail', async () => {
    const { authority, utsa } = await openExample();
    const as = await authority.accessOf('carol@UTSA', { roles: ['student#UTSA'] });
    await expect(authority.tenant('UTSA', { as }).create('x#UTSA')).rejects.toMatchObject(refusal('forbidden'));
    await authority.tenant('utsa', { as: await authority.accessOf('CAROL@utsa') }).create('x#UTSA');
    expect((await utsa.audit()).items[0]).toMatchObject({ action: 'create', actor: 'carol@UTSA', tenant: 'UTSA' });
  });

  test('is bound by the quotas and the last-admin rule, and the operator is not', async () => {
    const { authority, utsa } = await openExample({ quotas: { names: 8, invitations: 1 } });
    const carol = authority.tenant('UTSA', { as: 'carol@UTSA' });
    await expect(carol.create('x#UTSA')).rejects.toMatchObject(refusal('limit'));
    await utsa.create('x#UTSA');
    await carol.invite('x#UTSA');
    await expect(carol.invite('x#UTSA')).rejects.toMatchObject(refusal('limit'));
    await expect(carol.updateUser('carol@UTSA', { suspended: true })).rejects.toMatchObject(refusal('conflict'));
    await authority.tenant('UTSA', { as: 'carol@UTSA', force: true }).remove('carol@UTSA');
  });
});

test('any change can be previewed, and then made only as it was shown', async () => {
  const { authority, utsa } = await openExample();
  const preview = await authority.tenant('UTSA', { dryRun: true }).remove('student#UTSA');
  expect(preview.access).toEqual([{ users: ['bob@UTSA'], gains: [], loses: ['library%UTSA'] }]);
  expect(await authority.tenant('UTSA', { dryRun: true }).invite('student#UTSA')).not.toHaveProperty('token');
  await utsa.grant('student#UTSA', { to: 'carol@UTSA' });
  await expect(authority.tenant('UTSA', { ifRevision: preview.revision }).remove('student#UTSA')).rejects.toMatchObject(
    refusal('conflict'),
  );
});

describe('updateTrust', () => {
  const TERMS = { scope: ['customer#AVIS'], expiresAt: '2099-01-01T00:00:00.000Z', when: "user.tenant == 'UTSA'" };

  test('changes only what is named', async () => {
    const { authority, avis, shareDiscount } = await openExample();
    const update = async (terms: object) => {
      await avis.updateTrust('UTSA', 'gamma', terms);
      return (await avis.trusts()).items[0];
    };
    await expect(update({ suspended: true })).rejects.toMatchObject(refusal('not_found'));
    await shareDiscount();
    await update(TERMS);
    expect(await update({ suspended: true })).toMatchObject({ ...TERMS, state: 'suspended' });
    expect(await update({ suspended: false, scope: undefined })).toMatchObject({ ...TERMS, state: 'live' });
    expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);
    expect(await update({ addToScope: ['refund%AVIS'], removeFromScope: ['CUSTOMER#avis'] })).toMatchObject({
      ...TERMS,
      scope: ['refund%AVIS'],
      grants: 0,
    });
    expect(await update({ removeFromScope: ['refund%AVIS'] })).toMatchObject({ scope: [] });
    const lifted = await update({ scope: null, expiresAt: null, when: 'true' });
    expect(Object.keys(TERMS).filter((key) => key in lifted!)).toEqual([]);
    await expect(update({ addToScope: ['refund%AVIS'] })).rejects.toMatchObject(refusal('invalid', 'no scope'));
    await expect(update({ suspend: true })).rejects.toMatchObject(refusal('invalid', 'suspend'));
  });

  test('is PATCH in the admin API', async () => {
    const { avis, ann, carol } = await serveExample();
    const path = '/tenants/AVIS/trusts/UTSA/gamma';
    await avis.trust('UTSA', 'gamma', TERMS);
    await carol.patch(path, { suspended: true }).expect(403);
    expect(await bodyOf(ann.patch(path, { suspended: true }))).toMatchObject({ changed: true });
    expect(await bodyOf(ann.patch(path, { suspended: true }))).toMatchObject({ changed: false });
    expect(await itemsOf(carol.get('/tenants/UTSA/trusts'))).toMatchObject([{ ...TERMS, suspended: true }]);
    await expectProblem(ann.patch('/tenants/AVIS/trusts/UTSA/alpha', {}), 404, 'not_found', 'State it first');
  });
});

test("a home sets its users' fields and shares attributes, in the API, the trail and an export", async () => {
  const { authority, avis, ann, carol } = await serveExample();
  await avis.trust('UTSA', 'alpha');
  await avis.grant('discount%AVIS', { to: 'student#UTSA', when: 'user.attributes.year > 1' });
  await bodyOf(carol.patch('/tenants/UTSA/users/bob', { label: 'Bob', attributes: { year: 2, clubs: ['007'] } }));
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
  await bodyOf(carol.put('/tenants/UTSA/shared-attributes/AVIS', { names: ['year'] }));
  expect(await (await restored(authority)).check('bob@UTSA', 'discount%AVIS')).toBe(true);
  expect(await itemsOf(ann.get('/tenants/AVIS/shared-attributes'))).toEqual([
    { tenant: 'UTSA', partner: 'AVIS', names: ['year'] },
  ]);
  await bodyOf(carol.patch('/tenants/UTSA/users/bob', { suspended: true }));
  expect(await bodyOf(carol.get('/tenants/UTSA/users/bob'))).toMatchObject({ label: 'Bob', suspended: true });
  expect(await (await restored(authority)).check('bob@UTSA', 'library%UTSA')).toBe(false);
  expect(JSON.stringify(await itemsOf(ann.get('/tenants/AVIS/audit')))).not.toContain('clubs');
  await expect(avis.updateUser('bob@UTSA', { suspended: false })).rejects.toMatchObject(refusal('forbidden'));
});

test('members come from any home, and a home can see and end what others gave its users', async () => {
  const { avis, utsa, carol } = await serveExample();
  await avis.grant('customer#AVIS', { to: 'bob@UTSA' });
  await avis.grant('customer#AVIS', { to: 'carol@UTSA', when: 'context.mfa' });
  await utsa.updateUser('bob@UTSA', { label: 'Bob' });
  expect((await avis.members()).items).toEqual([
    { user: 'ann@AVIS', roles: ['tenant.admin#AVIS'] },
    { user: 'bob@UTSA', roles: ['customer#AVIS'] },
    { user: 'carol@UTSA', roles: [], conditional: ['customer#AVIS'] },
  ]);
  expect(await itemsOf(carol.get('/tenants/UTSA/outside-memberships'))).toHaveLength(2);
  await bodyOf(carol.delete('/tenants/UTSA/outside-memberships/AVIS?user=bob@UTSA'));
  expect((await utsa.outsideMemberships()).items).toMatchObject([{ to: 'carol@UTSA' }]);
  expect(await utsa.endMemberships('AVIS')).toMatchObject({ changed: true });
  expect(await utsa.endMemberships('AVIS')).toMatchObject({ changed: false });
});

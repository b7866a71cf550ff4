import { bodyOf, expectProblem, itemsOf, serveExample } from '../admin/support';
import { openExample, refusal } from '../support/example';

const GONE = refusal('not_found', 'unknown, used, revoked or expired');
const WEEK = 7 * 24 * 3_600_000;

test('a token makes one user a member, once, and is shown nowhere again', async () => {
  const { authority, as, ann } = await serveExample();
  const { id, token } = (await ann.post('/tenants/AVIS/invitations', { role: 'customer#AVIS' }).expect(201)).body;
  const listed = await itemsOf(ann.get('/tenants/AVIS/invitations'));
  expect(listed).toMatchObject([{ id, role: 'customer#AVIS', maker: 'ann@AVIS', expired: false }]);
  await as().post('/me/invitations', { token }).expect(401);
  expect(await bodyOf(as('bob@UTSA').post('/me/invitations', { token }))).toMatchObject({ tenant: 'AVIS' });
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);
  await expectProblem(as('carol@UTSA').post('/me/invitations', { token }), 404, 'not_found', 'used');

  const trail = await itemsOf(ann.get('/tenants/AVIS/audit'));
  expect(trail.slice(0, 2)).toMatchObject([
    { action: 'acceptInvitation', actor: 'bob@UTSA' },
    { action: 'invite', actor: 'ann@AVIS' },
  ]);
  expect(JSON.stringify([listed, trail])).not.toContain(token.slice(-20));
  expect(JSON.stringify(await itemsOf(as('carol@UTSA').get('/tenants/UTSA/audit')))).not.toContain(id);
});

test('it lasts 7 days by default', async () => {
  let now = Date.parse('2030-01-01');
  const { authority, avis } = await openExample({ now: () => now });
  const [first, second] = [await avis.invite('customer#AVIS'), await avis.invite('customer#AVIS')];
  now += WEEK - 1;
  await authority.acceptInvitation(first.token, 'bob@UTSA');
  now += 1;
  await expect(authority.acceptInvitation(second.token, 'carol@UTSA')).rejects.toMatchObject(GONE);
  expect((await avis.invitations()).items).toMatchObject([{ expired: true }]);
  await expect(avis.invite('customer#AVIS', { expiresAt: '2030-01-01' })).rejects.toMatchObject(refusal('invalid'));
});

test('it ends when it is revoked, and with its role or tenant', async () => {
  const { authority, avis, utsa } = await openExample();
  const [revoked, orphaned] = [await avis.invite('customer#AVIS'), await avis.invite('customer#AVIS')];
  const homeless = await avis.invite('tenant.admin#AVIS');
  const expectGone = (token: unknown) =>
    expect(authority.acceptInvitation(token as string, 'bob@UTSA')).rejects.toMatchObject(GONE);
  expect(await utsa.revokeInvitation(revoked.id)).toMatchObject({ changed: false });
  expect(await avis.revokeInvitation(revoked.id)).toMatchObject({ changed: true });
  for (const token of [revoked.token, `${orphaned.token}x`, orphaned.id, '', undefined]) await expectGone(token);
  await avis.remove('customer#AVIS');
  await avis.create('customer#AVIS');
  await expectGone(orphaned.token);
  await avis.delete();
  await authority.createTenant('AVIS');
  await expectGone(homeless.token);
});

test("its maker's right is judged again, and a namesake does not have it", async () => {
  const { authority, avis } = await openExample();
  const { token } = await authority.tenant('AVIS', { as: 'ann@AVIS' }).invite('tenant.admin#AVIS');
  const accepting = () => authority.acceptInvitation(token, 'bob@UTSA');
  await avis.revoke('tenant.admin#AVIS', { from: 'ann@AVIS' });
  await expect(accepting()).rejects.toMatchObject(refusal('forbidden', 'no longer manages'));
  await avis.remove('ann@AVIS');
  await avis.create('ann@AVIS');
  await avis.grant('tenant.admin#AVIS', { to: 'ann@AVIS' });
  await expect(accepting()).rejects.toMatchObject({ name: 'CttmError' });
  expect(await authority.check('bob@UTSA', 'tenant.manage%AVIS')).toBe(false);
});

test('a refused user does not use it up, and a membership that exists stays as it is', async () => {
  const { authority, avis, utsa } = await openExample();
  await expect(utsa.invite('customer#AVIS')).rejects.toMatchObject(refusal('forbidden'));
  const { token } = await avis.invite('customer#AVIS');
  await utsa.updateUser('carol@UTSA', { suspended: true });
  await expect(authority.acceptInvitation(token, 'carol@UTSA')).rejects.toMatchObject(refusal('forbidden'));
  await expect(authority.acceptInvitation(token, 'nobody@UTSA')).rejects.toMatchObject(refusal('not_found', 'nobody'));
  await avis.grant('customer#AVIS', { to: 'bob@UTSA', when: 'context.mfa' });
  await authority.acceptInvitation(token, await authority.accessOf('bob@UTSA'));
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);
});

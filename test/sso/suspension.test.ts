import { bodyOf, expectProblem, serve } from '../admin/support';
import { refusal } from '../support/example';
import { failure, openSite } from './app';

const BOB = '/tenants/UTSA/users/bob';

test('a suspended user holds nothing and cannot sign in, and resuming brings back all but its sessions', async () => {
  const site = await openSite({ sso: { roleRules: [{ role: 'tenant.admin#UTSA' }], attributes: ['floor'] } });
  const { authority, utsa, engine, origin, served } = site;
  await site.shareDiscount();
  const { visitor } = await site.signIn();
  const headers = { Authorization: `Bearer ${(await utsa.issueKey('bob@UTSA')).key}` };
  const state = async () => [
    (await visitor.send(`${origin}/library`)).status,
    (await fetch(`${origin}/library`, { headers })).status,
    await authority.check('bob@UTSA', 'discount%AVIS'),
  ];

  await utsa.updateUser('bob@UTSA', { suspended: true });
  const { revision } = engine;
  const { page } = await site.signIn({ attributes: { floor: '3' } });
  expect([page.status, page.text]).toEqual([403, expect.stringContaining('is suspended')]);
  expect(await site.failureOn(page)).toMatchObject({ ...failure('suspended', 'An admin'), user: 'bob@UTSA' });
  expect([await state(), served, engine.revision]).toEqual([[401, 401, false], [], revision]);

  await utsa.updateUser('bob@UTSA', { suspended: false });
  expect(await state()).toEqual([401, 200, true]);
  expect(await site.who((await site.signIn()).visitor)).toBe('bob@UTSA');
});

test('a session that was not used during the suspension has ended too', async () => {
  const site = await openSite();
  const { visitor } = await site.signIn();
  await site.utsa.apply([true, false].map((suspended) => ({ op: 'updateUser', user: 'bob@UTSA', suspended })));
  expect(await site.who(visitor)).toBe('nobody');
});

test('a new address does not get a suspended person a new user', async () => {
  const site = await openSite({ sso: { userAttribute: 'mail' } });
  const signIn = (mail: string) => site.signIn({ attributes: { mail } });
  await site.utsa.updateUser(await site.who((await signIn('bob@utsa.edu')).visitor), { suspended: true });
  expect(await site.failureOn((await signIn('rob@utsa.edu')).page)).toMatchObject({ cause: 'suspended' });
});

test('the last-admin rule counts no suspended user, and only its home suspends one', async () => {
  const { authority, avis, utsa } = await openSite();
  const as = await serve(authority);
  const carol = as('carol@UTSA');
  await utsa.grant('tenant.admin#UTSA', { to: 'bob@UTSA' });
  await bodyOf(carol.patch(BOB, { suspended: true }));
  await expectProblem(as('bob@UTSA').patch(BOB, { suspended: false }), 403, 'forbidden', 'tenant.manage');
  await expectProblem(carol.patch('/tenants/UTSA/users/carol', { suspended: true }), 409, 'conflict', 'no admin');
  await expectProblem(carol.delete('/tenants/UTSA/users/carol'), 409, 'conflict', 'no admin');
  await expect(avis.updateUser('bob@UTSA', { suspended: false })).rejects.toMatchObject(refusal('forbidden'));
});

test('removing a user whom the provider can bring back says so, and offers suspension', async () => {
  const { authority, avis, utsa, metadata } = await openSite();
  const carol = (await serve(authority))('carol@UTSA');
  const warnings = [expect.stringMatching(/can bring bob@UTSA back at their next sign-in.*suspend/)];
  expect(await utsa.apply([{ op: 'remove', name: 'bob@UTSA' }], { dryRun: true })).toMatchObject({ warnings });
  const pruning = await authority.applyPolicy(
    JSON.stringify({ version: 1, tenants: { UTSA: { users: ['carol'], sso: { saml: { metadata } } } } }),
    { prune: true, dryRun: true },
  );
  expect(pruning.notes).toEqual(expect.arrayContaining(warnings));
  expect(await bodyOf(carol.delete(`${BOB}?dryRun=true`))).toMatchObject({ warnings });
  expect(await bodyOf(carol.delete(BOB))).toMatchObject({ changed: true, warnings });

  await utsa.configureSso({ saml: { metadata }, createUsers: false });
  for (const result of [await utsa.remove('carol@UTSA'), await avis.remove('ann@AVIS')]) {
    expect(result).not.toHaveProperty('warnings');
  }
});

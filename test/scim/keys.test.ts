import { scimRouter } from 'cttm/express';
import express from 'express';
import { bodyOf, expectProblem, itemsOf, serve } from '../admin/support';
import { codeBlocks } from '../support/docs';
import { openExample, refusal } from '../support/example';
import { listen } from '../support/listen';
import { clientAt, openScim, scimError, setActive } from './support';

const KEYS = '/tenants/UTSA/scim-keys';

test("a SCIM key works only on its own tenant's SCIM routes, and no other key works there", async () => {
  const { authority, avis, utsa, scim, key, base, origin, served } = await openScim();
  const dave = await scim.user('dave');
  const atAvis = base.replace('UTSA', 'AVIS');
  const others = [(await utsa.issueKey('carol@UTSA')).key, (await avis.issueScimKey()).key, `${key.slice(0, -4)}AAAA`];
  const strangers = [
    ...others.map((each) => clientAt(base, each)),
    clientAt(atAvis, key),
    clientAt(base.replace('UTSA', 'none'), key),
  ];
  for (const stranger of strangers) {
    expect(await stranger.send('DELETE', `/Users/${dave}`)).toMatchObject(scimError(401, undefined, 'SCIM key'));
  }
  expect((await clientAt(atAvis, others[1]!).send('GET', `/Users/${dave}`)).status).toBe(404);

  const headers = { Authorization: `Bearer ${key}` };
  expect([(await fetch(`${origin}/library`, { headers })).status, served]).toEqual([401, []]);
  await (await serve(authority))().get('/tenants/UTSA/users').set(headers).expect(401);
  expect(await scim.find('/Users', 'userName eq "dave"')).toEqual([dave]);
});

test('an admin issues, lists and revokes keys, and the audit trail names the key', async () => {
  const { authority, utsa, base } = await openScim({ scim: { baseUrl: 'https://paas.example/' } });
  const as = await serve(authority);
  const carol = as('carol@UTSA');
  const limited = as((await utsa.issueKey('carol@UTSA', { roles: ['tenant.admin#UTSA'] })).key);
  await expectProblem(limited.post(KEYS), 403, 'forbidden', 'not limited');
  await expectProblem(as('bob@UTSA').post(KEYS), 403, 'forbidden', 'tenant.manage');
  expect(await bodyOf(carol.post(`${KEYS}?dryRun=true`))).not.toHaveProperty('key');

  const { id, key } = await bodyOf(carol.post(KEYS, { label: 'Okta' }));
  const listed = await bodyOf(carol.get(KEYS));
  expect(listed).toMatchObject({
    url: 'https://paas.example/tenants/UTSA/scim/v2',
    items: [{}, { id, label: 'Okta' }],
  });
  const scim = clientAt(base, key);
  const bob = await scim.user('bob', { phoneNumbers: [{ value: '555-0100' }] });
  await scim.group('Physics', bob);
  await scim.patch(`/Users/${bob}`, setActive(false));
  await scim.must('DELETE', `/Users/${bob}`);
  expect(await itemsOf(carol.get('/tenants/UTSA/scim-groups'))).toMatchObject([{ role: 'group.Physics#UTSA' }]);
  await bodyOf(carol.delete(`${KEYS}/${id}`));
  expect((await scim.send('GET', '/Users')).status).toBe(401);

  const trail = await itemsOf(carol.get('/tenants/UTSA/audit?limit=6'));
  expect(trail).toMatchObject([
    { action: 'revokeScimKey', actor: 'carol@UTSA' },
    ...['DeleteUser', 'UpdateUser', 'CreateGroup', 'CreateUser'].map((each) => ({ action: `scim${each}`, keyId: id })),
    { action: 'issueScimKey' },
  ]);
  expect(JSON.stringify([trail, listed, await utsa.exportPolicy()])).not.toMatch(/hash|cttmscim_|555-0100/);
});

test('keys expire and are few, and a current one silences the warning about leavers', async () => {
  let now = Date.now();
  const { utsa, base, keyId, metadata } = await openScim({ authority: { now: () => now } });
  await utsa.revokeScimKey(keyId);
  const { key } = await utsa.issueScimKey({ expiresAt: new Date(now + 1000) });
  const state = async () => [(await clientAt(base, key).send('GET', '/Users')).status, (await utsa.sso()).warnings];
  expect([await state(), (await utsa.configureSso({ saml: { metadata } })).warnings]).toEqual([[200, []], []]);
  now += 1000;
  expect(await state()).toEqual([401, [expect.stringContaining('by SCIM')]]);
  for (let made = 1; made < 20; made++) await utsa.issueScimKey();
  await expect(utsa.issueScimKey()).rejects.toMatchObject(refusal('limit', 'at most 20'));
});

test('quotas bind SCIM, and a tenant at its quota can still deactivate and delete', async () => {
  const { authority, key, ...site } = await openScim();
  const bob = `/Users/${await site.scim.user('bob')}`;
  const origin = await listen(express().use(scimRouter(authority, { quotas: { names: 1, bytes: 1 } })));
  const scim = clientAt(`${origin}/tenants/UTSA/scim/v2`, key);
  expect(await scim.send('POST', '/Users', { userName: 'dave' })).toMatchObject(scimError(413, undefined, '1 names'));
  expect(await scim.patch(bob, setActive(false))).toMatchObject({ active: false });
  expect((await scim.send('DELETE', bob)).status).toBe(204);
});

test('changes are rate-limited apart from reads', async () => {
  const { scim } = await openScim({ scim: { rateLimits: { changes: 1 } } });
  // Of three, two fall in the same minute.
  const answers = await Promise.all(['a', 'b', 'c'].map((userName) => scim.send('POST', '/Users', { userName })));
  const refused = answers.find(({ status }) => status === 429)!;
  expect(refused).toMatchObject(scimError(429, undefined, '1 SCIM changes a minute'));
  expect([refused.headers.has('retry-after'), (await scim.send('GET', '/Users')).status]).toEqual([true, 200]);
});

test('the examples in the docs give a group its access', async () => {
  const [{ authority, utsa }, app] = [await openExample(), express().use(express.json({ type: '*/*' }))];
  const [setUp, granting] = codeBlocks('docs/scim.md', 'js');
  const AsyncFunction = (async () => {}).constructor as FunctionConstructor;
  const key = await AsyncFunction('app', 'authority', 'scimRouter', `${setUp}return key`)(app, authority, scimRouter);
  const scim = clientAt(`${await listen(app)}/tenants/UTSA/scim/v2`, key);
  await scim.group('Physics', await scim.user('dave'));
  await AsyncFunction('utsa', granting!)(utsa);
  expect(await authority.check('dave@UTSA', 'library%UTSA')).toBe(true);
});

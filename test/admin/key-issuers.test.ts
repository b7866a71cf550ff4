import { bodyOf, expectProblem, grant, serveExample } from './support';

test('a key that expires issues only SCIM keys that expire no later', async () => {
  const { utsa, as } = await serveExample();
  const asCarol = as((await utsa.issueKey('carol@UTSA', { expiresAt: '2099-01-01' })).key);
  for (const body of [{}, { expiresAt: '2099-01-02' }]) {
    await expectProblem(asCarol.post('/tenants/UTSA/scim-keys', body), 403, 'forbidden', 'expire no later');
  }
  await asCarol.post('/tenants/UTSA/scim-keys', { expiresAt: '2099-01-01' }).expect(201);
  expect((await utsa.scimKeys()).items).toMatchObject([
    { issuedBy: 'carol@UTSA', expiresAt: '2099-01-01T00:00:00.000Z' },
  ]);
});

test.each([
  ['removed', { op: 'remove', name: 'ann@AVIS' }],
  ['suspended', { op: 'updateUser', user: 'ann@AVIS', suspended: true }],
  ['no admin any more', { op: 'revoke', what: 'tenant.admin#AVIS', from: 'ann@AVIS' }],
])('a preview lists the keys that go on working once their issuer is %s', async (_, change) => {
  const { authority, avis, carol } = await serveExample();
  await avis.apply([{ op: 'create', name: 'bot@AVIS' }, grant('tenant.admin#AVIS', 'carol@UTSA')]);
  const asAnn = authority.tenant('AVIS', { as: 'ANN@avis' });
  const [key, scimKey] = [await asAnn.issueKey('bot@AVIS', { label: 'Deploys' }), await asAnn.issueScimKey()];
  await asAnn.issueKey('ann@AVIS');
  await asAnn.issueKey('bot@AVIS', { expiresAt: '2001-01-01' });
  await authority.tenant('AVIS', { as: 'carol@UTSA' }).issueKey('bot@AVIS');
  await avis.issueKey('bot@AVIS');

  const previewOf = (...changes) => bodyOf(carol.post('/tenants/AVIS/changes?dryRun', { changes }));
  const { keysLeft, totals } = await previewOf(change);
  expect(keysLeft).toMatchObject([
    { kind: 'key', id: key.id, user: 'bot@AVIS', label: 'Deploys', issuedBy: 'ann@AVIS' },
    { kind: 'scimKey', id: scimKey.id, issuedBy: 'ann@AVIS' },
  ]);
  expect(totals.keysLeft).toBe(2);
  expect((await previewOf({ op: 'remove', name: 'customer#AVIS' })).keysLeft).toBeUndefined();
  expect((await avis.keys({ q: 'carol' })).items).toMatchObject([{ issuedBy: 'carol@UTSA' }]);
});

test('they are listed too when an issuer loses the role after being suspended at home', async () => {
  const { authority, avis, utsa, ann } = await serveExample();
  await avis.apply([{ op: 'create', name: 'bot@AVIS' }, grant('tenant.admin#AVIS', 'bob@UTSA')]);
  const { id } = await authority.tenant('AVIS', { as: 'bob@UTSA' }).issueKey('bot@AVIS');
  await utsa.updateUser('bob@UTSA', { suspended: true });
  const changes = [{ op: 'revoke', what: 'tenant.admin#AVIS', from: 'bob@UTSA' }];
  const { keysLeft } = await bodyOf(ann.post('/tenants/AVIS/changes?dryRun', { changes }));
  expect(keysLeft).toMatchObject([{ id, issuedBy: 'bob@UTSA' }]);
});

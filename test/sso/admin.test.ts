import { bodyOf, expectProblem, serve } from '../admin/support';
import { failure, openSite } from './app';

const path = '/tenants/UTSA/sso';
const roleRules = [{ attribute: 'groups', equals: ['chess'], role: 'student#UTSA' }];

async function open() {
  const site = await openSite({ authority: { sso: { secretKey: 'k'.repeat(32) } } });
  const as = await serve(site.authority);
  return { ...site, as, carol: as('carol@UTSA') };
}

test('an admin reads what to enter, uploads metadata, changes the rules alone, and removes it all', async () => {
  const { carol, baseUrl, metadata, signIn } = await open();
  await bodyOf(carol.delete(path));
  expect(await bodyOf(carol.get('/tenants/utsa/sso'))).toEqual({
    urls: expect.objectContaining({ entityId: `${baseUrl}/UTSA/saml/metadata`, acsUrl: `${baseUrl}/UTSA/saml/acs` }),
    warnings: [],
  });

  const saml = { metadata: Buffer.from(`\ufeff${metadata}`, 'utf16le').toString('base64') };
  await bodyOf(carol.put(path, { saml, dryRun: true }));
  expect(await bodyOf(carol.get(path))).not.toHaveProperty('settings');
  expect(await bodyOf(carol.put(path, { saml }))).toEqual({
    revision: expect.any(Number),
    changed: true,
    warnings: [expect.stringContaining('when somebody leaves')],
  });
  const { settings, provider } = await bodyOf(carol.get(path));
  expect(provider).toMatchObject({ protocol: 'saml', certificates: [{ subject: 'CN=idp' }] });

  await bodyOf(carol.put(path, { ...settings, roleRules }));
  await signIn({ nameId: 'dave', attributes: { groups: 'chess' } });
  expect((await bodyOf(carol.get(`${path}/diagnostics`))).lastSignIn).toMatchObject({
    user: 'dave@UTSA',
    roles: ['student#UTSA'],
    attributes: [{ name: 'groups', values: ['chess'], count: 1 }],
  });
  await expectProblem(carol.put(path, { saml: { metadata: '<!DOCTYPE html>' } }), 400, 'invalid', 'DOCTYPE');
});

test('no answer holds the client secret', async () => {
  const { carol } = await open();
  const oidc = { issuer: 'https://idp.example', clientId: 'app', clientSecret: 'hush-hush' };
  const answers = [
    await bodyOf(carol.put(path, { oidc, dryRun: true })),
    await bodyOf(carol.put(path, { oidc })),
    await bodyOf(carol.get(path)),
    await bodyOf(carol.get('/tenants/UTSA/audit')),
    (await carol.put(path, { oidc: { ...oidc, clientSecret: 'hush\n' } }).expect(400)).body,
  ];
  expect(answers[2].provider).toEqual({ protocol: 'oidc', id: oidc.issuer, hasClientSecret: true });
  expect(JSON.stringify(answers)).not.toMatch(/hush|sealed/);
});

test('a key that is limited to some roles cannot choose the provider', async () => {
  const { as, utsa, metadata } = await open();
  const { key } = await utsa.issueKey('carol@UTSA', { roles: ['tenant.admin#UTSA'] });
  await expectProblem(as(key).put(path, { saml: { metadata } }), 403, 'forbidden', 'not limited to some roles');
  await expectProblem(as(key).delete(path), 403, 'forbidden', 'not limited to some roles');
});

test('a failure is found by its reference, by its own tenant and not by a namesake', async () => {
  const { as, carol, signIn, failureOn, authority } = await open();
  await signIn();
  await signIn({ sign: 'none' });
  const { reference } = (await failureOn((await signIn({ audience: 'urn:other' })).page))!;
  const found = await bodyOf(carol.get(`${path}/failures/${reference.toLowerCase()}`));
  expect(found).toMatchObject(failure('wrong_audience', 'urn:other'));
  expect((await bodyOf(carol.get(`${path}/diagnostics`))).failures).toMatchObject([found, { cause: 'unsigned' }]);
  await expectProblem(as('ann@AVIS').get(`${path}/failures/${reference}`), 403, 'forbidden', 'tenant.read%UTSA');
  await expectProblem(as('ann@AVIS').get(`/tenants/AVIS/sso/failures/${reference}`), 404, 'not_found', reference);

  await authority.deleteTenant('UTSA');
  await authority.createTenant('UTSA');
  expect(await bodyOf(as('operator').get(`${path}/diagnostics`))).toEqual({ failures: [] });
  await expectProblem(as('operator').get(`${path}/failures/${reference}`), 404, 'not_found', reference);
});

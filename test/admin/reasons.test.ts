import { openAuthority } from 'cttm';
import { create, serveExample } from './support';

const T = '/tenants/AVIS';

test.each([
  ['last_admin', 'conflict', { op: 'revoke', what: 'tenant.admin#AVIS', from: 'ann@AVIS' }],
  ['own_tenant', 'invalid', { op: 'trust', trustee: 'AVIS', type: 'gamma' }],
  ['tenant_missing', 'not_found', { op: 'trust', trustee: 'HERTZ', type: 'gamma' }],
  ['trust_missing', 'not_found', { op: 'accept', trustor: 'UTSA', type: 'beta' }],
  ['name_missing', 'not_found', { op: 'grant', what: 'nobody#AVIS', to: 'ann@AVIS' }],
  ['no_trust', 'no_trust', { op: 'grant', what: 'discount%AVIS', to: 'student#UTSA' }],
])('the reason %s is the same in the library and over HTTP, also in a batch', async (reason, code, change) => {
  const { authority, ann } = await serveExample();
  const changes = [...create('dave@AVIS'), change];
  await expect(authority.tenant('AVIS', { as: 'ann@AVIS' }).apply(changes)).rejects.toMatchObject({ code, reason });
  expect((await ann.post(`${T}/changes`, { changes })).body).toMatchObject({ code, reason });
});

test('a refusal at the door has a reason', async () => {
  const { as, ann, carol } = await serveExample();
  expect((await as().get(T)).body.reason).toBe('unauthenticated');
  expect((await carol.get(T)).body.reason).toBe('right_missing');
  expect((await ann.post('/tenants', { name: 'HERTZ' })).body.reason).toBe('operator_only');
});

test('a name that is taken has its own reason', async () => {
  const authority = await openAuthority();
  await authority.createTenant('AVIS');
  await expect(authority.createTenant('avis')).rejects.toMatchObject({ code: 'conflict', reason: 'tenant_exists' });
  await authority.close();
});

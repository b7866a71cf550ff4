import { bodyOf, expectProblem, serve } from '../admin/support';
import { refusal } from '../support/example';
import { openSite } from './app';
import { Visitor } from './visitor';

async function open() {
  const site = await openSite();
  await site.utsa.confirmDomains(['UTSA.edu', 'bücher.example']);
  async function leadsTo(tenant: string) {
    const { location, status } = await new Visitor().send(`${site.baseUrl}/?${new URLSearchParams({ tenant })}`);
    return location?.replace(site.baseUrl, '') ?? status;
  }
  return { ...site, leadsTo, as: await serve(site.authority) };
}

test('an address in a confirmed domain finds its tenant, and no other does', async () => {
  const { leadsTo } = await open();
  for (const typed of [' Bob@utsa.EDU ', 'bob@BÜCHER.example']) expect(await leadsTo(typed)).toBe('/UTSA/login');
  for (const typed of ['bob@cs.utsa.edu', 'bob@utsa.edu.example', 'utsa.edu@other.example', 'bob@utsa.edu/x', '@']) {
    expect(await leadsTo(typed)).toBe(404);
  }
});

test("a tenant's admin sees its domains, and can change them neither by the API nor by a file", async () => {
  const { as, leadsTo } = await open();
  const [carol, domains] = [as('carol@UTSA'), ['gmail.example']];
  expect((await bodyOf(carol.get('/tenants/UTSA/sso'))).domains).toEqual(['utsa.edu', 'xn--bcher-kva.example']);
  await expectProblem(carol.put('/tenants/UTSA/sso/domains', { domains }), 403, 'forbidden', 'Only the operator');
  await expectProblem(
    as('ann@AVIS').put('/tenants/UTSA/sso/domains', { domains: [] }),
    403,
    'forbidden',
    'tenant.manage',
  );
  const file = await bodyOf(carol.get('/tenants/UTSA/policy'));
  await bodyOf(carol.put('/tenants/UTSA/policy?prune=true', file));
  file.tenants.UTSA.domains = domains;
  await expectProblem(carol.put('/tenants/UTSA/policy', file), 403, 'forbidden', 'Only the operator');
  expect([await leadsTo('a@gmail.example'), await leadsTo('a@utsa.edu')]).toEqual([404, '/UTSA/login']);

  await bodyOf(as('operator').put('/tenants/UTSA/sso/domains', { domains }));
  expect([await leadsTo('a@gmail.example'), await leadsTo('a@utsa.edu')]).toEqual(['/UTSA/login', 404]);
});

test("a domain is one tenant's, until that tenant is deleted", async () => {
  const { authority, avis, leadsTo } = await open();
  await expect(avis.confirmDomains(['utsa.edu'])).rejects.toMatchObject(refusal('conflict', 'a domain of UTSA'));
  await expect(avis.confirmDomains(['@avis.example'])).rejects.toMatchObject(refusal('invalid', 'is not a domain'));
  await authority.deleteTenant('UTSA');
  await authority.applyPolicy(JSON.stringify({ tenants: { AVIS: { domains: ['utsa.edu'] } }, version: 1 }));
  expect(await leadsTo('a@utsa.edu')).toBe('/AVIS/login');
});

test('a file moves a domain, whichever tenant comes first', async () => {
  const { authority } = await open();
  const tenants = { AVIS: { domains: ['utsa.edu'] }, UTSA: { domains: [] } };
  const { changes } = await authority.applyPolicy(JSON.stringify({ tenants, version: 1 }));
  const domain = { kind: 'domain', domain: 'utsa.edu' };
  expect(changes).toContainEqual({ before: { ...domain, tenant: 'UTSA' }, after: { ...domain, tenant: 'AVIS' } });
});

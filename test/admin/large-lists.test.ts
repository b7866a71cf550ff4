import { openExample, refusal } from '../support/example';
import { bodyOf, create, serveExample } from './support';

test('a list is counted only on request, and the count follows the search and not the page', async () => {
  const { avis, ann } = await serveExample();
  await avis.apply(create(...Array.from({ length: 30 }, (_, at) => `u${at}@AVIS`)));
  expect(await avis.users({ limit: 1 })).toEqual({ items: ['ann@AVIS'], next: expect.any(String) });
  const first = await bodyOf(ann.get('/tenants/AVIS/users?q=u1&limit=2&total=true'));
  const second = await avis.users({ q: 'u1', after: first.next, total: true });
  expect([first.total, second.total, second.items.length]).toEqual([11, 11, 9]);
  await ann.get('/tenants/AVIS/audit?total=true').expect(400);
  await expect(avis.audit({ total: true } as object)).rejects.toMatchObject(refusal('invalid', 'not counted'));
});

test("a count tells nothing of a partner's names that are not shown", async () => {
  const { avis, shareDiscount } = await openExample();
  await shareDiscount();
  expect(await avis.users({ of: 'UTSA', total: true })).toEqual({ items: [], total: 0 });
  expect(await avis.holdersOf('discount%AVIS', { q: 'bob', total: true })).toMatchObject({ items: [], total: 0 });
});

test('the best matches come first, from page to page', async () => {
  const { avis } = await openExample();
  await avis.apply(create('au10@AVIS', 'u1000@AVIS', 'u101@AVIS', 'U10@AVIS'));
  const first = await avis.users({ q: 'u10', order: 'match', limit: 2 });
  const second = await avis.users({ q: 'u10', order: 'match', after: first.next });
  expect([...first.items, ...second.items]).toEqual(['U10@AVIS', 'u101@AVIS', 'u1000@AVIS', 'au10@AVIS']);
});

test('people are listed by home, role, suspension and label', async () => {
  const { avis, ann } = await serveExample();
  await avis.apply(create('dave@AVIS'));
  await avis.updateUser('dave@AVIS', { label: 'David Example', suspended: true });
  await avis.grant('customer#AVIS', { to: 'bob@UTSA' });
  const found = async (query: string) =>
    (await bodyOf(ann.get(`/tenants/AVIS/members?${query}`))).items.map(({ user }: { user: string }) => user);
  expect(await found('')).toEqual(['ann@AVIS', 'bob@UTSA']);
  expect(await found('among=own')).toEqual(['ann@AVIS', 'dave@AVIS']);
  for (const query of ['among=guests', 'role=customer%23AVIS']) expect(await found(query)).toEqual(['bob@UTSA']);
  for (const query of ['among=suspended', 'among=roleless', 'among=own&q=david'])
    expect(await found(query)).toEqual(['dave@AVIS']);
  expect(await found('role=student%23UTSA')).toEqual([]);
});

test('trusts that wait for this tenant can come first, or alone', async () => {
  const { authority, avis, utsa } = await openExample();
  for (const tenant of [avis, utsa]) await tenant.configure({ requireConsent: true });
  await avis.trust('UTSA', 'gamma');
  await (await authority.createTenant('ZOO')).trust('AVIS', 'gamma');
  const trustors = async (search: Parameters<typeof avis.trusts>[0]) =>
    (await avis.trusts(search)).items.map(({ trustor }) => trustor);
  expect(await trustors({})).toEqual(['AVIS', 'ZOO']);
  expect(await trustors({ order: 'waiting' })).toEqual(['ZOO', 'AVIS']);
  expect(await trustors({ state: 'waiting' })).toEqual(['ZOO']);
  expect(await trustors({ state: 'awaiting_consent' })).toEqual(['AVIS', 'ZOO']);
  expect(await trustors({ state: 'live' })).toEqual([]);
});

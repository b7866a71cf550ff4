import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { open, openExample } from '../support/example';
import { bodyOf, create, grant, itemsOf, serveExample } from './support';

const rowsOf = (text: string) => parse<Record<string, string>>(text, { bom: true, columns: true });
const gamma = { trustor: 'AVIS', trustee: 'UTSA', type: 'gamma', suspended: false };

test('each side sees the access and its trust, and only the names that it is shown', async () => {
  const { ann, carol, avis, shareDiscount } = await serveExample();
  await shareDiscount();
  await avis.grant('refund%AVIS', { to: 'customer#AVIS', when: 'resource.small' });
  const way = { what: 'customer#AVIS', to: 'student#UTSA', trust: gamma };
  const [oneOfUtsa, oneOfAvis] = ['UTSA', 'AVIS'].map((tenant) => ({ tenant, count: 1 }));
  expect(await itemsOf(ann.get('/tenants/AVIS/review'))).toEqual([
    {
      ...way,
      partner: 'UTSA',
      direction: 'inbound',
      access: [{ users: [oneOfUtsa], holds: ['customer#AVIS', 'discount%AVIS'], conditional: ['refund%AVIS'] }],
    },
  ]);
  expect(await itemsOf(carol.get('/tenants/UTSA/review'))).toEqual([
    {
      ...way,
      partner: 'AVIS',
      direction: 'outbound',
      access: [{ users: ['bob@UTSA'], holds: ['customer#AVIS', oneOfAvis], conditional: [oneOfAvis] }],
    },
  ]);
  const { text, type } = await ann.get('/tenants/AVIS/review?format=csv');
  expect(type).toBe('text/csv');
  expect(text).not.toContain('bob');
  expect(rowsOf(text).at(-1)).toMatchObject({
    user: '1 user of UTSA',
    reaches: 'refund%AVIS',
    access: 'conditional',
    trust: "AVIS's gamma trust in UTSA",
  });

  await avis.updateTrust('UTSA', 'gamma', { suspended: true });
  expect(await bodyOf(ann.get('/tenants/AVIS/review'))).toEqual({ items: [] });
});

test('a condition is not tried on users who are not shown', async () => {
  const { avis, utsa, shareDiscount } = await openExample();
  await shareDiscount();
  await avis.updateTrust('UTSA', 'gamma', { when: 'user.name.startsWith("b")' });
  expect((await avis.review()).items[0]!.access).toMatchObject([
    { holds: [], conditional: ['customer#AVIS', 'discount%AVIS'] },
  ]);
  expect((await utsa.review()).items[0]!.access).toMatchObject([{ users: ['bob@UTSA'], conditional: [] }]);
});

test('it has just the access that check allows across the boundary', async () => {
  const tenants = ['A', 'B', 'C'];
  const named = (...stems: string[]) => tenants.flatMap((tenant) => stems.map((stem) => stem + tenant));
  const [users, roles, permissions] = [named('u@', 'v@'), named('r#', 's#'), named('p%')];
  const pairs = fc.tuple(
    fc.constantFrom(...roles, ...permissions),
    fc.constantFrom(...users, ...roles, 'tenant.everyone#B'),
  );
  let allowedPairs = 0;
  for (const grants of fc.sample(fc.array(pairs, { minLength: 14, maxLength: 24 }), { seed: 3, numRuns: 20 })) {
    const authority = await open();
    for (const name of tenants)
      await (
        await authority.createTenant(name)
      ).apply(create(...[...users, ...roles, ...permissions].filter((each) => each.endsWith(name))));
    // Accepted alpha trusts show A every user. B and C trust each other in one direction only.
    for (const [trustor, trustee] of ['AB', 'AC', 'BA', 'CA', 'CB']) {
      await authority.tenant(trustor!).trust(trustee!, 'alpha');
      await authority.tenant(trustee!).accept(trustor!, 'alpha');
    }
    for (const [what, to] of grants)
      await authority
        .tenant(what.at(-1)!)
        .grant(what, { to })
        .catch(() => undefined);

    const rows = rowsOf(await authority.tenant('A').exportReview());
    const own = (name: string) => name.endsWith('A');
    for (const user of users.filter((each) => !own(each))) {
      const allowed = await authority.check(user, 'p%A');
      allowedPairs += Number(allowed);
      expect(rows.some((row) => row.user === user && row.reaches === 'p%A')).toBe(allowed);
    }
    for (const user of users.filter(own)) {
      const shown = (await authority.tenant('A').rolesOf(user)).items.filter((role) => !own(role));
      const reviewed = rows.filter((row) => row.user === user && row.kind === 'role').map((row) => row.reaches);
      expect(new Set(reviewed)).toEqual(new Set(shown));
    }
  }
  expect(allowedPairs).toBeGreaterThan(10);
});

test('pages follow each other, and the files keep names as text', async () => {
  const { authority, avis } = await openExample();
  for (const name of ['007', 'B', 'C']) {
    await (await authority.createTenant(name)).create(`=1+1;@x@${name}`);
    await avis.apply([grant('customer#AVIS', `=1+1;@x@${name}`)]);
  }
  const first = await avis.review({ limit: 2 });
  const second = await avis.review({ after: first.next });
  expect([...first.items, ...second.items].map(({ partner }) => partner)).toEqual(['007', 'B', 'C']);
  expect(rowsOf(await avis.exportReview({ partner: '007' }))[0]).toMatchObject({
    partner: "'007",
    user: "'=1+1;'@x@007",
  });
  expect(rowsOf(await avis.exportAudit())[0]).toMatchObject({
    change: 'added',
    name: 'customer#AVIS',
    to: "'=1+1;'@x@C",
  });
});

test("no part of a partner's condition can start a formula, whatever a spreadsheet splits at", async () => {
  const { avis, utsa, shareDiscount } = await openExample();
  await shareDiscount();
  await avis.updateTrust('UTSA', 'gamma', { when: 'context.a ==\r-2 || context.b == ";＝3"' });
  expect(rowsOf(await utsa.exportReview())[0]!.condition).toBe(`context.a ==\r'-2 || context.b == ";'＝3"`);
});

test("the trail's file has every effect that the tenant is party to, and no other", async () => {
  const { ann, avis } = await serveExample();
  await avis.apply(create(...Array.from({ length: 1_100 }, (_, at) => `u${at}@AVIS`)));
  const { text } = await ann.get('/tenants/AVIS/audit?format=csv');
  expect(rowsOf(text).filter(({ kind }) => kind === 'user')).toHaveLength(1_101);
  expect(text).not.toContain('UTSA');
});

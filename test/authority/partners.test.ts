import { LIMITS } from '../../src/base/limits';
import { bodyOf, create, grant, itemsOf, serveExample } from '../admin/support';
import { openExample, refusal } from '../support/example';

describe('an answer that outlasts its trust', () => {
  async function afterRemoval() {
    const example = await serveExample();
    const { avis, utsa } = example;
    await avis.trust('UTSA', 'alpha');
    await utsa.accept('AVIS', 'alpha');
    await avis.untrust('UTSA', 'alpha');
    await utsa.create('hired@UTSA');
    return example;
  }

  test('is listed, and can be declined', async () => {
    const { avis, utsa, carol } = await afterRemoval();
    const standing = { trustor: 'AVIS', trustee: 'UTSA', type: 'alpha', answer: 'accepted', stated: false };
    expect(await itemsOf(carol.get('/tenants/UTSA/trusted-by?stated=false'))).toEqual([standing]);
    expect((await utsa.answers({ stated: true })).items).toEqual([]);
    expect((await avis.answers()).items).toEqual([]);

    expect(await bodyOf(carol.put('/tenants/UTSA/trusted-by/AVIS/alpha', { answer: 'declined' }))).toMatchObject({
      changed: true,
    });
    await expect(utsa.accept('AVIS', 'alpha')).rejects.toMatchObject(refusal('not_found'));
    await expect(utsa.decline('AVIS', 'gamma')).rejects.toMatchObject(refusal('not_found'));
    await avis.trust('UTSA', 'alpha');
    expect((await utsa.answers()).items).toEqual([{ ...standing, answer: 'declined', stated: true }]);
    expect((await avis.users({ of: 'UTSA' })).items).toEqual([]);
  });

  test.each([
    ['states', undefined, { op: 'trust' }],
    ['resumes', { suspended: true }, { op: 'updateTrust', suspended: false }],
    ['renews', { expiresAt: '2001-01-01' }, { op: 'updateTrust', expiresAt: null }],
    ['widens', { scope: [] }, { op: 'updateTrust', scope: null }],
  ])('gives no sight to a preview that %s the trust', async (_, terms, change) => {
    const { authority, avis } = await afterRemoval();
    if (terms) await avis.trust('UTSA', 'alpha', terms);
    const preview = await authority
      .tenant('AVIS', { as: 'ann@AVIS', dryRun: true })
      .apply([
        { ...change, trustee: 'UTSA', type: 'alpha' },
        grant('discount%AVIS', 'ann@AVIS'),
        grant('customer#AVIS', 'tenant.everyone#UTSA'),
      ]);
    expect(preview.access[0].users).toEqual(['ann@AVIS', { tenant: 'UTSA', count: 3 }]);
    expect(JSON.stringify(preview)).not.toContain('hired');
  });
});

test('a renewal moves a grant only to a trust that the provider has accepted', async () => {
  const { authority, avis, utsa } = await openExample();
  await avis.trust('UTSA', 'alpha', { when: 'context.mfa == true' });
  await avis.grant('customer#AVIS', { to: 'student#UTSA', expiresAt: '2098-01-01' });
  await utsa.trust('AVIS', 'beta');
  await utsa.configure({ requireConsent: true });
  const renew = () => avis.grant('customer#AVIS', { to: 'student#UTSA', expiresAt: '2099-01-01' });
  await expect(renew()).rejects.toMatchObject(refusal('no_trust', "UTSA's beta trust in AVIS must be accepted"));
  const file = { version: 1, tenants: { AVIS: { grants: [{ what: 'customer#AVIS', to: 'student#UTSA' }] } } };
  await expect(avis.applyPolicy(JSON.stringify(file))).rejects.toMatchObject(refusal('no_trust'));
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(false);

  await avis.accept('UTSA', 'beta');
  expect((await renew()).warnings).toEqual([
    expect.stringContaining("condition and other terms of AVIS's alpha trust"),
  ]);
  expect(await authority.check('bob@UTSA', 'discount%AVIS')).toBe(true);
});

describe("a stranger's very many grants with long conditions", () => {
  const long = (at) => `context.a == '${String(at).padEnd(900, 'x')}'`;
  test.each([
    ['declining its trust', (utsa) => utsa.decline('EVIL', 'alpha')],
    ['removing the user', (utsa) => utsa.remove('bob@UTSA')],
    ['deleting the tenant', (utsa) => utsa.delete()],
  ])('do not keep an admin from %s', async (_, getRid) => {
    jest.replaceProperty(LIMITS, 'effectsInChange', 100);
    const { authority } = await openExample();
    const stranger = await authority.createTenant('EVIL');
    await stranger.trust('UTSA', 'alpha');
    const permissions = Array.from({ length: 200 }, (_, at) => `p${at}%EVIL`);
    await stranger.apply([
      ...create(...permissions),
      ...permissions.map((what, at) => ({ ...grant(what, 'bob@UTSA'), when: long(at) })),
    ]);
    const asAdmin = (options?) => authority.tenant('UTSA', { as: 'carol@UTSA', ...options });
    await expect(
      asAdmin().apply(create(...permissions.map((name) => name.replace('EVIL', 'UTSA')))),
    ).rejects.toMatchObject(refusal('limit'));

    await getRid(asAdmin({ ifRevision: (await getRid(asAdmin({ dryRun: true }))).revision }));
    expect((await stranger.grants({ partner: 'UTSA' })).items).toEqual([]);
  });
  afterEach(() => jest.restoreAllMocks());

  test('are read in a preview only so far, and the rest count as conditional', async () => {
    const { authority } = await openExample();
    const stranger = await authority.createTenant('EVIL');
    await stranger.trust('UTSA', 'alpha');
    const alwaysMet = (at) => `user.name != '${String(at).padEnd(985, 'x')}'`;
    const permissions = Array.from({ length: 510 }, (_, at) => `p${at}%EVIL`);
    await stranger.apply([
      ...create(...permissions),
      ...permissions.map((what, at) => ({ ...grant(what, 'bob@UTSA'), when: alwaysMet(at) })),
    ]);
    const [group] = (await authority.tenant('UTSA', { as: 'carol@UTSA', dryRun: true }).decline('EVIL', 'alpha'))
      .access;
    expect([group.loses.length, group.conditional.loses.length]).toEqual([500, 10]);
  });
});

test('a decoy chain does not tell who is in a role that waits for consent', async () => {
  const { authority, utsa } = await openExample();
  const stranger = await authority.createTenant('EVIL');
  await stranger.trust('UTSA', 'alpha');
  await stranger.apply([...create('p%EVIL', 'a#EVIL', 'b#EVIL'), grant('p%EVIL', 'student#UTSA')]);
  await utsa.configure({ requireConsent: true });
  await stranger.apply([
    ...['bob@UTSA', 'carol@UTSA'].map((user) => grant('a#EVIL', user)),
    grant('b#EVIL', 'a#EVIL'),
    { ...grant('p%EVIL', 'b#EVIL'), when: 'false' },
  ]);
  const told = async (user) => JSON.stringify(await stranger.explain(user, 'p%EVIL')).replaceAll(user, 'somebody');
  expect(await told('bob@UTSA')).toBe(await told('carol@UTSA'));
  expect((await utsa.explain('bob@UTSA', 'p%EVIL')).reason).toContain('waits for its trustee');
});

test("a cycle through a partner's grants names the trusts that would end it", async () => {
  const { avis, utsa } = await openExample();
  await avis.create('gold#AVIS');
  await avis.trust('UTSA', 'gamma');
  await utsa.trust('AVIS', 'alpha');
  await utsa.apply([grant('gold#AVIS', 'student#UTSA'), grant('student#UTSA', 'customer#AVIS')]);
  await avis.updateTrust('UTSA', 'gamma', { suspended: true });
  const own = () => avis.grant('customer#AVIS', { to: 'gold#AVIS' });
  await expect(own()).rejects.toMatchObject(
    refusal('cycle', "decline UTSA's alpha trust in AVIS, remove AVIS's gamma trust in UTSA"),
  );
  await avis.decline('UTSA', 'alpha');
  expect(await own()).toMatchObject({ changed: true });
});

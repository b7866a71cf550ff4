import { CttmError, openAuthority } from 'cttm';
import { engineOf } from '../support/engine';
import { open, openExample, refusal } from '../support/example';

describe('names', () => {
  test.each([
    ['', 'name@tenant'],
    ['bob', 'name@tenant'],
    ['@AVIS', '1 to 256 characters'],
    [`${'x'.repeat(257)}@AVIS`, '1 to 256 characters'],
    ['bob@', "must be a tenant's name"],
    ['bob@AVIS\n', "must be a tenant's name"],
    ['a\tb@AVIS', 'control'],
    ['a\u0085b@AVIS', 'control'],
    ['a\ud800@AVIS', 'broken'],
    ['bob\u00a0@AVIS', 'space'],
    ['a@b#AVIS', "Only a user's name"],
    ['TENANT.x%AVIS', 'reserved'],
    [7, 'name@tenant'],
  ])('%j is refused', async (name, why) => {
    const { avis } = await openExample();
    await expect(avis.create(name)).rejects.toMatchObject(refusal('invalid', why));
  });

  test.each([`${'😀'.repeat(256)}@AVIS`, 'tenant.x@AVIS', 'a#b%c@AVIS', '__proto__@AVIS', 'É@AVIS'])(
    '%j is a user',
    async (name) => {
      const { authority, avis } = await openExample();
      await avis.create(name);
      await avis.grant('customer#AVIS', { to: name });
      expect((await authority.holdersOf('discount%AVIS')).items).toEqual([name]);
    },
  );

  test('are shown as first written, and only ASCII case is ignored', async () => {
    const { authority } = await openExample();
    const avis = authority.tenant('avis');
    await avis.apply(['Éva@avis', 'ÉVA@Avis', 'éva@avis'].map((name) => ({ op: 'create', name })));
    await avis.grant('CUSTOMER#avis', { to: 'ÉvA@AVIS' });
    expect((await authority.holdersOf('Discount%avis')).items).toEqual(['Éva@AVIS']);
    expect(await authority.check('éva@AVIS', 'discount%AVIS')).toBe(false);
  });

  test.each(
    [undefined, null, 7, {}, ['ann@AVIS'], { toString: () => 'ann@AVIS' }, 'x'.repeat(1e6)].map((value) => [value]),
  )('anything else is denied (%#)', async (value) => {
    const { authority } = await openExample();
    expect(await authority.check(value, 'tenant.read%AVIS')).toBe(false);
    expect(await authority.check('ann@AVIS', value)).toBe(false);
    expect(await authority.explain(value, 'tenant.read%AVIS')).toMatchObject({ allowed: false, chain: [] });
    expect(await authority.permissionsOf(value)).toEqual({ items: [] });
  });

  test('a refusal shows bad input on one short line', async () => {
    const { avis } = await openExample();
    const error = await avis.create(`a\nb${'x'.repeat(5_000)}`).catch((each) => each);
    expect(error).toBeInstanceOf(CttmError);
    expect(error.message).toMatch(/^.{1,300}$/);
  });
});

describe('options', () => {
  test.each(
    [
      { scopes: [] },
      { scope: null },
      { scope: 'customer#AVIS' },
      { suspended: 'true' },
      { trustee: 'UTSA' },
      ['customer#AVIS'],
      new Date(),
      null,
    ].map((value) => [value]),
  )('a trust with %j is not stated', async (options) => {
    const { avis, utsa } = await openExample();
    await expect(avis.trust('UTSA', 'gamma', options)).rejects.toMatchObject(refusal('invalid', /scope|suspended/));
    await expect(utsa.grant('customer#AVIS', { to: 'student#UTSA' })).rejects.toMatchObject(
      refusal('no_trust', "AVIS's gamma trust in UTSA"),
    );
  });

  test.each(['2030-02-30', '2030-06-01T12:00:00', '01/06/2030', '2030-13-01', 1893456000000, new Date(NaN), null])(
    '%j is no time',
    async (expiresAt) => {
      const { avis } = await openExample();
      await expect(avis.grant('customer#AVIS', { to: 'bob@UTSA', expiresAt })).rejects.toMatchObject(
        refusal('invalid', 'ISO 8601'),
      );
    },
  );

  test.each(['2030-06-01', '2030-06-01T02:00+02:00', new Date('2030-06-01T00:00:00Z')])(
    '%j is a time',
    async (expiresAt) => {
      const { authority, avis } = await openExample({ now: () => 0 });
      await avis.grant('discount%AVIS', { to: 'ann@AVIS', expiresAt });
      expect((await authority.explain('ann@AVIS', 'discount%AVIS')).chain[0].expiresAt).toBe(
        '2030-06-01T00:00:00.000Z',
      );
    },
  );

  test('every call refuses an option that it does not know', async () => {
    const { authority, avis } = await openExample();
    for (const call of [
      () => openAuthority({ stroe: 'x' }),
      () => authority.check('ann@AVIS', 'discount%AVIS', { role: [] }),
      () => authority.holdersOf('discount%AVIS', { limt: 1 }),
      () => avis.grant('customer#AVIS', { to: 'ann@AVIS', expires: '2030-01-01' }),
      () => avis.revoke('customer#AVIS', { to: 'ann@AVIS' }),
      () => avis.configure({ consent: true }),
      () => avis.apply([], { dryrun: true }),
      () => avis.apply([{ op: 'trust', trustee: 'UTSA', type: 'gamma', scop: [] }]),
      () => avis.issueKey('ann@AVIS', { role: [] }),
    ]) {
      await expect(call()).rejects.toMatchObject(refusal('invalid', 'is not an option'));
    }
  });

  test.each([
    [{ trustTypes: ['delta'] }, 'leaves the provider no say'],
    [{ maxStalenessMs: -1 }, 'whole number'],
    [{ now: () => new Date() }, 'milliseconds'],
    [{ store: '' }, 'store must be'],
    [{ store: 'postgres://ann:hunter2@localhost/db' }, /^(?!.*hunter2).*store must be/],
  ])('openAuthority refuses %j', async (options, why) => {
    await expect(open(options)).rejects.toMatchObject(refusal('invalid', why));
  });

  test('input past a limit is refused', async () => {
    const { authority, avis } = await openExample();
    await expect(avis.apply(new Array(1_000_001))).rejects.toMatchObject(refusal('limit', '1000000'));
    await expect(avis.trust('UTSA', 'gamma', { scope: new Array(10_001) })).rejects.toMatchObject(
      refusal('limit', '10000'),
    );
    await expect(authority.rolesOf('ann@AVIS', { limit: 100_001 })).rejects.toMatchObject(refusal('limit', '100000'));
    await expect(authority.check('ann@AVIS', 'refund%AVIS', { roles: new Array(1_001) })).rejects.toMatchObject(
      refusal('limit', '1000'),
    );
  });

  test('a list that the caller changes afterwards changes nothing', async () => {
    const { avis, utsa } = await openExample();
    const scope = [];
    const stated = avis.trust('UTSA', 'gamma', { scope });
    scope.push('customer#AVIS');
    await stated;
    await expect(utsa.grant('customer#AVIS', { to: 'student#UTSA' })).rejects.toMatchObject(
      refusal('no_trust', 'scope'),
    );
  });
});

test("a name that only shares another's hash is denied", async () => {
  const { authority } = await openExample();
  const { nodes } = engineOf(authority).view.stored;
  jest
    .spyOn(nodes, 'likelyIdOf')
    .mockImplementation((name) => nodes.idOf({ 'eve@UTSA': 'bob@UTSA', 'x%UTSA': 'library%UTSA' }[name] ?? name));
  expect(await authority.check('bob@UTSA', 'library%UTSA')).toBe(true);
  expect(await authority.check('eve@UTSA', 'library%UTSA')).toBe(false);
  expect(await authority.check('bob@UTSA', 'x%UTSA')).toBe(false);
});

import { callerOfKey } from '../../src/authority/keys/keys';
import { engineOf } from '../support/engine';
import { open, refusal } from '../support/example';
import { exported, fileOf, openWith, SAMPLE } from './support';

const BOB = ['bob@UTSA', 'discount%AVIS'] as const;

test('a file is one change, and a second apply changes nothing', async () => {
  const authority = await open();
  expect(await authority.applyPolicy(SAMPLE)).toMatchObject({ revision: 1, notes: [] });
  expect(await authority.check(...BOB)).toBe(true);
  expect(await authority.applyPolicy(SAMPLE, { prune: true })).toEqual({
    revision: 1,
    changed: false,
    changes: [],
    notes: [],
  });
});

test('a dry run tells the changes of the real one, and makes none', async () => {
  const authority = await open();
  const { revision, changes } = await authority.applyPolicy(SAMPLE, { dryRun: true });
  expect([revision, await authority.check(...BOB)]).toEqual([0, false]);
  expect(changes).toContainEqual({ after: { kind: 'user', name: 'bob@UTSA' } });
  expect((await authority.applyPolicy(SAMPLE)).changes).toEqual(changes);
});

describe('without prune', () => {
  test('what the file leaves out stays', async () => {
    const authority = await openWith();
    expect((await authority.applyPolicy(fileOf({ AVIS: {}, UTSA: { users: [] } }))).changes).toEqual([]);
  });

  test.each([
    ['a narrowed scope', { AVIS: { trusts: [{ trustee: 'UTSA', type: 'gamma', scope: [] }] } }],
    ['a declined trust', { UTSA: { trustedBy: [{ trustor: 'AVIS', type: 'gamma', answer: 'declined' }] } }],
  ])('%s that would delete a grant is refused', async (_, tenants) => {
    const authority = await openWith();
    await expect(authority.applyPolicy(fileOf(tenants))).rejects.toMatchObject(
      refusal('conflict', 'Line 6: This would delete the grant of customer#AVIS to student#UTSA.'),
    );
    expect(await authority.check(...BOB)).toBe(true);
    await authority.applyPolicy(fileOf(tenants), { prune: true });
    expect(await authority.check(...BOB)).toBe(false);
  });

  test('a grant may move to another trust', async () => {
    const grant = { what: 'r#A', to: 's#B' };
    const alpha = { trustee: 'B', type: 'alpha' };
    const B = { roles: ['s'], trusts: [{ trustee: 'A', type: 'beta' }] };
    const authority = await openWith(fileOf({ A: { roles: ['r'], trusts: [alpha], grants: [grant] }, B }));
    const { changes } = await authority.applyPolicy(
      fileOf({ A: { trusts: [{ ...alpha, scope: [] }], grants: [grant] } }),
    );
    expect(changes).toContainEqual({
      before: expect.objectContaining({ via: 'alpha' }),
      after: expect.objectContaining({ via: 'beta' }),
    });
  });
});

describe('with prune', () => {
  test('names, trusts and grants that are left out go, and keys of those who stay work', async () => {
    const authority = await openWith();
    const clean = await exported(authority);
    const [avis, utsa] = [authority.tenant('AVIS'), authority.tenant('UTSA')];
    const { key } = await utsa.issueKey('bob@UTSA');
    await utsa.create('eve@UTSA');
    await utsa.trust('AVIS', 'beta');
    await utsa.grant('customer#AVIS', { to: 'staff#UTSA' });
    await avis.grant('customer#AVIS', { to: 'dave@UTSA' });
    await authority.applyPolicy(SAMPLE, { prune: true });
    expect(await exported(authority)).toBe(clean);
    expect(callerOfKey(engineOf(authority), key)?.user).toBe('bob@UTSA');
  });

  test('answers, consent and trust types are not loosened by being left out', async () => {
    const authority = await open({ trustTypes: ['beta', 'gamma'] });
    await authority.applyPolicy(SAMPLE);
    await authority.tenant('UTSA').trust('AVIS', 'beta');
    await authority.tenant('AVIS').decline('UTSA', 'beta');
    await authority.tenant('AVIS').configure({ requireConsent: true });
    const { changes } = await authority.applyPolicy(SAMPLE, { prune: true });
    expect(changes).toEqual([{ before: expect.objectContaining({ kind: 'trust', type: 'beta' }) }]);
  });

  test('a tenant goes only when the file says so', async () => {
    const authority = await openWith();
    expect(await authority.applyPolicy(fileOf({}), { prune: true })).toMatchObject({
      changes: [],
      notes: [expect.stringContaining('does not name them: AVIS, UTSA')],
    });
    const file = fileOf({}, { deletedTenants: ['AVIS'] });
    await expect(authority.applyPolicy(file)).rejects.toMatchObject(
      refusal('conflict', 'would delete the tenant AVIS'),
    );
    await authority.applyPolicy(file, { prune: true });
    expect(JSON.parse(await exported(authority, 'json'))).toMatchObject({ deletedTenants: ['avis'] });
    expect(await authority.check(...BOB)).toBe(false);
  });

  test.each(['yaml', 'json'] as const)('an export in %s that is cut short anywhere is refused', async (syntax) => {
    const authority = await openWith();
    const text = (await exported(authority, syntax)).trimEnd();
    for (let length = 0; length < text.length; length++) {
      await expect(authority.applyPolicy(text.slice(0, length), { prune: true })).rejects.toMatchObject(
        refusal('invalid'),
      );
    }
  });
});

test('a suspended trust keeps its grants, dormant, in a new store too', async () => {
  const authority = await open();
  const { notes } = await authority.applyPolicy(SAMPLE.replace('type: gamma', 'type: gamma, suspended: true'));
  expect(notes).toEqual([expect.stringMatching(/^Not in force.*customer#AVIS to student#UTSA/)]);
  expect(await authority.check(...BOB)).toBe(false);
  await authority.applyPolicy(SAMPLE);
  expect(await authority.check(...BOB)).toBe(true);
});

test("a consumer's beta trust does not wake what the provider has suspended", async () => {
  const authority = await openWith(
    fileOf({
      A: {
        permissions: ['p'],
        trusts: [{ trustee: 'B', type: 'alpha', suspended: true }],
        grants: [{ what: 'p%A', to: 'u@B' }],
      },
      B: { users: ['u'], trusts: [{ trustee: 'A', type: 'beta' }] },
    }),
  );
  expect(await authority.check('u@B', 'p%A')).toBe(false);
});

test('a trust of a type that is off is refused', async () => {
  await expect((await open({ trustTypes: ['alpha'] })).applyPolicy(SAMPLE)).rejects.toMatchObject(
    refusal('invalid', 'turned off'),
  );
});

test("a user's binding is exported, outlasts a file without it, and cannot be moved", async () => {
  const bound = (subject: string) => fileOf({ A: { users: [{ name: 'Kim', subject }] } });
  const authority = await openWith(bound('Kim'));
  await authority.applyPolicy(fileOf({ A: { users: ['kim'] } }), { prune: true });
  expect(await exported(authority)).toContain('- name: Kim\n        subject: Kim\n');
  await expect(authority.applyPolicy(bound('KIM'), { prune: true })).rejects.toMatchObject(
    refusal('conflict', 'another subject'),
  );
});

import { LIMITS } from '../../src/base/limits';
import { open } from '../support/example';
import { CATALOG, docIn, ON_12, openBuilder, viewerOf } from './support';

const file = (tenants: object) => JSON.stringify({ version: 1, tenants });

describe('a policy file', () => {
  test('has such roles in grants, scopes and sign-in rules, and its export applies again', async () => {
    const { authority, acme, shareWithCrew } = await openBuilder();
    await shareWithCrew(viewerOf('aB3x'));
    await acme.grant(viewerOf('007'), { to: 'bob@acme' });
    const oidc = { issuer: 'https://id.acme.example', clientId: 'cttm' };
    await acme.configureSso({ oidc, roleRules: [{ attribute: 'groups', equals: 'site', role: ON_12 }] });
    const [exported, copy] = [await authority.exportPolicy(), await open()];
    expect(exported).toContain(ON_12);
    await copy.applyPolicy(exported);
    expect(await copy.exportPolicy()).toBe(exported);
    const reads = (user: string, id: unknown) => copy.check(user, 'doc.read%acme', { resource: docIn(id) });
    expect([await reads('sam@sparks', 'aB3x'), await reads('sam@sparks', 'ab3x')]).toEqual([true, false]);
    expect([await reads('bob@acme', '007'), await reads('bob@acme', 7)]).toEqual([true, false]);
  });

  test('may have any number of them in a scope', async () => {
    const scope = Array.from({ length: LIMITS.namesInScope + 1 }, (_, id) => viewerOf(id));
    const trusting = (names: string[]) =>
      file({ acme: { trusts: [{ trustee: 'sparks', type: 'gamma', scope: names }] }, sparks: {} });
    const [authority, copy] = [await open(), await open()];
    await authority.defineCatalog(CATALOG);
    await authority.applyPolicy(trusting(scope));
    await copy.applyPolicy(await authority.exportPolicy({ format: 'json' }));
    expect((await copy.tenant('acme').trusts()).items[0]?.scope).toHaveLength(scope.length);
    await expect(copy.applyPolicy(trusting(scope.map((_, id) => `r${id}#acme`)))).rejects.toMatchObject({
      code: 'limit',
    });
  }, 60_000);

  test('prunes them only if it states one', async () => {
    const { authority, acme, reads, shareWithCrew } = await openBuilder();
    await shareWithCrew();
    await acme.grant(ON_12, { to: 'bob@acme' });
    const part = { users: ['ann', 'bob'], trusts: [{ trustee: 'sparks', type: 'gamma', scope: [] }] };
    const readers = async () => [await reads('bob@acme', docIn(12)), await reads('sam@sparks', docIn(12))];
    await authority.applyPolicy(file({ acme: part }), { prune: true });
    expect(await readers()).toEqual([true, true]);
    await authority.applyPolicy(file({ acme: { ...part, grants: [{ what: viewerOf(13), to: 'bob@acme' }] } }), {
      prune: true,
    });
    expect(await readers()).toEqual([false, false]);
  });

  test('tells how to write an id with capitals', async () => {
    const { authority } = await openBuilder();
    const grants = [{ what: 'viewer@project:aB3x#acme', to: 'bob@acme' }];
    await expect(authority.applyPolicy(file({ acme: { grants } }))).rejects.toThrow('"a_b3x" for "aB3x"');
  });
});

describe('a table', () => {
  const HEADER = 'user,role,Resource Type,resource_id\n';

  test("gives each row's role on its resource, with the id as written", async () => {
    const { acme, reads } = await openBuilder();
    const table = `${HEADER}bob,viewer,project,aB3x\nbob,viewer,Project,007;my_doc\n`;
    expect((await acme.outlineTable(table)).doubtful.map(({ heading }) => heading)).toEqual(['role']);
    await acme.importTable(table, { split: ';' });
    await acme.importTable('user,role\nbob,viewer@project:12\nbob,="viewer@project:x_y"\n');
    for (const id of ['aB3x', '007', 'my_doc', 12, 'xY']) expect(await reads('bob@acme', docIn(id))).toBe(true);
    for (const id of ['ab3x', 7, 'myDoc', 13]) expect(await reads('bob@acme', docIn(id))).toBe(false);
  });

  test.each([
    [`${HEADER}bob,viewer,project,`, 'resource id is missing'],
    [`${HEADER}bob,viewer,,`, 'resource type is missing'],
    [`${HEADER}bob,viewer,projekt,12`, 'no resource type'],
    [`${HEADER}bob,viewer,project,1.23E+11`, 'rounded'],
    [`${HEADER}bob,viewer,project,"12, 13"`, 'looks like several'],
    [`${HEADER}bob,viewer@doc:1,project,12`, 'on a resource already'],
    ['user,role,resource id\nbob,viewer,12', 'is not read'],
    ['user,role,Project ID\nbob,viewer,12', 'every project'],
    ['user,role\nbob,viewer@project:my_doc', 'read as "myDoc"'],
  ])('%j is refused', async (table, cause) => {
    const { acme } = await openBuilder();
    await expect(acme.importTable(table)).rejects.toThrow(cause);
    expect((await acme.grants({ to: 'bob@acme' })).items).toEqual([]);
  });

  test('may ignore a column that is named for a type', async () => {
    const { acme, reads } = await openBuilder();
    await acme.importTable('user,role,project\nbob,viewer,12', { ignore: ['project'] });
    expect(await reads('bob@acme', docIn(13))).toBe(true);
  });
});

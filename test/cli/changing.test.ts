import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../src/cli/program';
import { CATALOG, OWNS, SMALLER } from '../catalog/support';
import { openExample } from '../support/example';
import { scratchFolder } from '../support/scratch';

/** The example on a folder, and the command on it in this process, since there are many runs. */
async function setUp() {
  const [folder, store] = [scratchFolder(), scratchFolder()];
  const example = await openExample({ store });
  async function cttm(line: string, ...more: string[]) {
    const printed = { stdout: '', stderr: '' };
    const spies = (['stdout', 'stderr'] as const).map((name) =>
      jest.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += text))),
    );
    await run(['--store', store, ...line.split(' '), ...more]);
    for (const spy of spies) spy.mockRestore();
    const status = process.exitCode ?? 0;
    process.exitCode = undefined;
    return { status, ...printed };
  }
  const items = async (list: string) => JSON.parse((await cttm(`list ${list} --json`)).stdout).items;
  function file(content: object) {
    writeFileSync(join(folder, 'file.json'), JSON.stringify(content));
    return join(folder, 'file.json');
  }
  return { ...example, folder, cttm, items, file };
}

const says = (status: number, stream: 'stdout' | 'stderr', text: string) => ({
  status,
  [stream]: expect.stringContaining(text),
});

test('grant and revoke find the tenant from the names, and say when nothing changed', async () => {
  const { cttm } = await setUp();
  expect(await cttm('grant customer#AVIS bob@UTSA --dry-run')).toMatchObject(says(0, 'stderr', '1 user would gain'));
  expect(await cttm('check bob@UTSA discount%AVIS')).toMatchObject({ status: 1 });
  expect(await cttm('grant customer#AVIS --to bob@UTSA')).toMatchObject(
    says(0, 'stdout', '+ grant customer#AVIS to bob@UTSA\nRevision'),
  );
  expect(await cttm('grant customer#AVIS bob@UTSA')).toEqual({ status: 0, stdout: 'No changes.\n', stderr: '' });
  expect(await cttm('revoke custmer#AVIS bob@UTSA')).toMatchObject(says(2, 'stderr', 'no role custmer#AVIS'));
  const revoked = await cttm('revoke customer#AVIS --from bob@UTSA --json');
  expect([revoked.status, JSON.parse(revoked.stdout)]).toMatchObject([0, { deleted: 1, dryRun: false }]);
  expect(await cttm('revoke customer#AVIS bob@UTSA')).toMatchObject(says(1, 'stderr', 'has not granted'));
  for (const line of [
    'grant customer#AVIS',
    'grant bob@UTSA customer#AVIS',
    'grant customer#AVIS bob@UTSA --expires soon',
  ])
    expect(await cttm(line)).toMatchObject({ status: 2, stdout: '' });
});

test('granting again keeps the expiry and the condition, unless they are named', async () => {
  const { cttm, items } = await setUp();
  const line = 'grant refund%AVIS ann@AVIS';
  await cttm(`${line} --expires 2099-01-01 --when`, OWNS);
  expect((await cttm(line)).stdout).toBe('No changes.\n');
  expect(await cttm('check ann@AVIS refund%AVIS')).toMatchObject(says(1, 'stderr', OWNS));
  expect(await cttm('check ann@AVIS refund%AVIS --resource {"owner":"ann@AVIS"}')).toMatchObject({ status: 0 });
  expect(await cttm(`${line} --expires 2001-01-01`)).toMatchObject(says(0, 'stderr', 'not in force'));
  await cttm(`${line} --expires never --when true`);
  expect(await items('grants refund%AVIS')).toEqual([
    { what: 'refund%AVIS', to: 'ann@AVIS', issuer: 'AVIS', inForce: true },
  ]);
});

test('check and explain take a resource and a context, also from a file', async () => {
  const { cttm, file, avis } = await setUp();
  await avis.grant('refund%AVIS', { to: 'ann@AVIS', when: 'context.mfa' });
  expect(await cttm('explain ann@AVIS refund%AVIS --context', `@${file({ mfa: true })}`)).toMatchObject(
    says(0, 'stdout', 'Allowed'),
  );
  for (const bad of ['mfa', '[]', 'null'])
    expect(await cttm('check ann@AVIS refund%AVIS --context', bad)).toMatchObject(says(2, 'stderr', '--context must'));
});

test('a trust is never widened, nor its grants deleted, unless that is asked for', async () => {
  const { cttm, items } = await setUp();
  const trust = 'trust UTSA gamma --tenant AVIS';
  expect(await cttm(trust)).toMatchObject(says(2, 'stderr', 'give --scope, or --all'));
  expect(await cttm('trust UTSA gamma --all')).toMatchObject(says(2, 'stderr', '--tenant'));
  expect(await cttm('trust UTSA gamma --scope customer#AVIS --expires 2099-01-01 --when context.mfa')).toMatchObject(
    says(0, 'stdout', "+ AVIS's gamma trust in UTSA (scope [customer#AVIS]"),
  );
  expect(await cttm('grant customer#AVIS student#UTSA')).toMatchObject(says(2, 'stderr', '--tenant UTSA under gamma'));
  await cttm('grant customer#AVIS student#UTSA --tenant UTSA');
  const stated = await items('trusts AVIS');
  expect(stated).toMatchObject([{ scope: ['customer#AVIS'], when: 'context.mfa', grants: 1 }]);

  expect((await cttm(trust)).stdout).toBe('No changes.\n');
  await cttm(`${trust} --suspend`);
  expect(await cttm('trust UTSA gamma --scope customer#AVIS')).toMatchObject(says(0, 'stderr', 'is suspended'));
  await cttm(`${trust} --resume`);
  expect(await cttm(`${trust} --scope refund%AVIS`)).toMatchObject(says(2, 'stderr', '--prune'));
  expect(await cttm('revoke customer#AVIS student#UTSA --tenant AVIS')).toMatchObject(says(1, 'stderr', 'UTSA stays'));
  expect(await items('trusts UTSA')).toEqual(stated);

  await cttm('trust UTSA gamma --add-to-scope refund%AVIS');
  expect(await cttm(`${trust} --scope refund%AVIS --prune`)).toMatchObject(says(0, 'stdout', '- grant customer#AVIS'));
  expect(await cttm(`${trust} --all`)).toMatchObject(says(0, 'stdout', '-> (no scope, so it covers all, when'));
  expect(await cttm('untrust UTSA gamma --tenant AVIS')).toMatchObject(says(0, 'stdout', '1 deleted'));
  expect(await cttm('untrust UTSA gamma --tenant AVIS')).toMatchObject(says(1, 'stderr', 'does not exist'));
});

test('list prints every page, and refuses a name that does not exist', async () => {
  const { cttm, items, authority, avis, utsa, shareDiscount, folder } = await setUp();
  await shareDiscount();
  await authority.defineCatalog(CATALOG);
  await avis.grant('editor#AVIS', { to: 'bob@UTSA' });
  await avis.invite('viewer#AVIS', { expiresAt: '2099-01-01' });
  await avis.issueKey('ann@AVIS', { label: 'CI' });
  await utsa.apply(Array.from({ length: 1_500 }, (_, at) => ({ op: 'create', name: `u${at}@UTSA` })));
  expect(await items('users --tenant utsa')).toHaveLength(1_502);
  for (const [list, text] of Object.entries({
    tenants: 'AVIS\nUTSA\n',
    'tenants ann@AVIS': 'AVIS\n',
    'roles bob@UTSA': 'customer#AVIS\neditor#AVIS\nstudent#UTSA\nviewer#AVIS\n',
    'permissions bob@UTSA': 'read%AVIS\nedit%AVIS (under a condition)\n',
    'holders customer#AVIS': 'bob@UTSA\n',
    'members AVIS': 'bob@UTSA: editor#AVIS\n',
    'grants customer#AVIS': 'customer#AVIS to student#UTSA (issued by UTSA under gamma)\n',
    'trusts UTSA': "AVIS's gamma trust in UTSA (scope [customer#AVIS], live, 1 grant)\n",
    'invitations AVIS': 'to viewer#AVIS (expires 2099',
    'keys AVIS': 'of ann@AVIS (label "CI")',
    catalog: 'editor inherits viewer\n',
  }))
    expect(await cttm(`list ${list}`)).toMatchObject(says(0, 'stdout', text));
  for (const list of ['users', 'users nowhere', 'roles bbo@UTSA', 'holders AVIS', 'things'])
    expect(await cttm(`list ${list}`)).toMatchObject({ status: 2, stdout: '' });

  const mistyped = join(folder, 'typo');
  expect(await cttm('grant customer#AVIS bob@UTSA --store', mistyped)).toMatchObject(says(2, 'stderr', 'no store'));
  expect(existsSync(mistyped)).toBe(false);
});

test('apply shows what changes inside the catalog, and adopts when told to', async () => {
  const { cttm, file, avis } = await setUp();
  await avis.create('owner#AVIS');
  const first = await cttm('apply', file({ catalog: CATALOG, version: 1 }));
  expect(first).toMatchObject({
    ...says(0, 'stdout', '  + editor inherits viewer\n'),
    ...says(0, 'stderr', 'owner#AVIS'),
  });
  expect(await cttm('apply', file({ catalog: CATALOG, version: 1 }), '--adopt', 'owner')).toMatchObject({
    ...says(0, 'stdout', "~ role owner#AVIS (plain) -> (the catalog's)"),
    stderr: '',
  });
  const catalog = {
    ...SMALLER,
    permissions: ['read', 'edit'],
    roles: { viewer: {}, editor: { permissions: ['edit'] } },
  };
  expect((await cttm('apply --prune --dry-run', file({ catalog, version: 1 }))).stdout).toContain(
    [
      '~ catalog (version 1) -> (version 2)',
      `  ~ editor holds edit (when "${OWNS}") -> (always)`,
      '  - editor inherits viewer',
      '  - role owner',
    ].join('\n'),
  );
});

import { spawnSync } from 'node:child_process';
import { run } from '../../src/cli/program';
import { CLEAN_ENV, MAIN, workspace } from '../cli/run';
import { codeBlocks } from '../support/docs';
import { scratchFolder } from '../support/scratch';
import { docIn, openBuilder } from './support';

const IN_12 = JSON.stringify(docIn(12));

async function setUp() {
  const store = scratchFolder();
  const builder = await openBuilder({ store });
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
  return { ...builder, cttm, output: async (line: string) => (await cttm(line)).stdout };
}

test('shares a project, lists and explains it in words, and ends it', async () => {
  const { cttm, output } = await setUp();
  expect(await output('share viewer#acme sparks --on project:12')).toContain(
    '+ viewer#acme on project 12 in the scope',
  );
  await cttm('grant viewer#acme crew#sparks --on project:12 --tenant sparks');
  expect(await output('list grants acme --on project:12')).toBe(
    'grant viewer#acme on project 12 to crew#sparks (issued by sparks under gamma)\nshare viewer#acme on project 12 with sparks\n',
  );
  expect(await output(`list holders doc.read%acme --resource ${IN_12}`)).toBe('sam@sparks\n');
  expect(await output(`list holders doc.read%acme --resource ${JSON.stringify(docIn(13))}`)).toBe('');
  expect(await output('list holders doc.read%acme')).toBe('sam@sparks (under a condition, or on some resources)\n');
  expect(await output(`explain sam@sparks doc.read%acme --resource ${IN_12}`)).toMatch(
    /holds doc.read%acme on project 12[^]*crew#sparks inherits viewer#acme on project 12/,
  );
  expect(await cttm('check sam@sparks doc.read%acme')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--resource'),
  });
  expect(await cttm(`check sam@sparks doc.read%acme --resource ${IN_12}`)).toMatchObject({ status: 0 });

  expect(await output('unshare viewer#acme sparks --on project:12')).toContain('- grant viewer#acme on project 12');
  expect(await cttm(`check sam@sparks doc.read%acme --resource ${IN_12}`)).toMatchObject({ status: 1 });
  expect(await cttm('unshare viewer#acme sparks --on project:12')).toMatchObject({ status: 1 });
});

test('keeps an id as it was typed, and removes a resource', async () => {
  const { cttm, output } = await setUp();
  for (const id of ['aB3x', 'my_doc', '007', 'a:b\nc']) await cttm('grant viewer#acme bob@acme --on', `doc:${id}`);
  const members = await output('list members acme');
  for (const id of ['aB3x', 'my_doc', '007', '"a:b\\nc"']) expect(members).toContain(`viewer#acme on doc ${id}`);
  expect(await cttm('remove-resource doc:ab3x --tenant acme')).toMatchObject({ status: 1 });
  expect(await output('remove-resource doc:aB3x --tenant acme')).toMatch(
    /^- grant viewer#acme on doc aB3x to bob@acme\n.* 1 deleted/,
  );
  expect(await output('revoke viewer#acme bob@acme --on doc:007')).toContain('- grant viewer#acme on doc 007');
});

test('an --on that names no resource never means the whole role', async () => {
  const { cttm, output } = await setUp();
  const before = await output('export');
  for (const on of ['', 'project', 'project:', ':12', 'projekt:12']) {
    for (const line of ['grant viewer#acme bob@acme', 'share viewer#acme sparks', 'list grants acme']) {
      expect(await cttm(`${line} --on`, on)).toMatchObject({ status: 2 });
    }
  }
  for (const line of ['list users acme --on project:12', 'list holders viewer#acme --resource {}']) {
    expect(await cttm(line)).toMatchObject({ status: 2 });
  }
  expect(await output('export')).toBe(before);
});

test("the catalog's lines have its types and conditions", async () => {
  const lines = await (await setUp()).output('list catalog');
  expect(lines).toContain('doc lies in project (by projectId)');
  expect(lines).toContain('permission invoice.approve (when "resource.submitter != user.name")');
});

test("the review's and the trail's CSV name the resource in words", async () => {
  const { acme, shareWithCrew } = await openBuilder();
  await shareWithCrew();
  expect(await acme.exportReview()).toMatch(/doc.read%acme on project 12"?,"?permission.*viewer#acme on project 12/);
  expect(await acme.exportAudit()).toContain('grant viewer#acme on project 12 to crew#sparks');
});

test("the docs' examples run, and an assertion that could never be allowed fails", () => {
  const policy = codeBlocks('docs/policy-files.md', 'yaml').find((block) => block.includes('viewer@project'))!;
  const { cwd, cttm } = workspace({ 'policy.yaml': policy });
  const script = `cttm() { "$NODE" "$MAIN" "$@"; }; cttm test policy.yaml; cttm apply policy.yaml\n${codeBlocks('docs/command.md', 'bash')[0]}`;
  const env = { ...CLEAN_ENV, NODE: process.execPath, MAIN };
  expect(spawnSync('sh', ['-ec', script], { cwd, env, encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/2 passed[^]*allowed\nsam@sparks\n/),
  });
  const input = policy
    .replace("tenant: acme, projectId: '007'", 'projectId: 1')
    .replace('projectId: 7', 'projectId: 9007199254740993');
  expect(cttm('test -', { input }).stdout).toMatch(/lacks the field tenant[^]*Put it in quotes[^]*2 failed/);
}, 120_000);

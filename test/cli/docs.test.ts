import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { codeBlocks } from '../support/docs';
import { ROOT } from '../support/scratch';
import { CLEAN_ENV, MAIN, workspace } from './run';

const [FILES, COMMAND] = ['docs/policy-files.md', 'docs/command.md'];
const policy = codeBlocks(FILES, 'yaml')[0]!;

function shell(cwd: string, script: string) {
  const env = { ...CLEAN_ENV, NODE: process.execPath, MAIN };
  return spawnSync('sh', ['-ec', `cttm() { "$NODE" "$MAIN" "$@"; }\n${script}`], { cwd, env, encoding: 'utf8' });
}

test('the examples of the page on policy files run', () => {
  const { cwd, cttm } = workspace({ 'policy.yaml': policy, 'app.mjs': codeBlocks(FILES, 'js')[0]! });
  expect(shell(cwd, codeBlocks(FILES, 'sh')[0]!)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('3 passed'),
  });
  expect(cttm('apply backup.yaml --prune').stdout).toBe('No changes.\n');

  expect(cttm('test -', { input: codeBlocks(FILES, 'yaml')[1]! }).stdout).toBe('3 passed, 0 failed.\n');

  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/cttm'));
  expect(shell(cwd, '"$NODE" app.mjs').stdout).toBe('true\n');

  const { stderr } = cttm('apply -', { input: policy.replace('[customer#AVIS]', '') });
  expect(codeBlocks(FILES, 'text')[0]).toContain(stderr.replace(/^.*?:\d+: /, ''));
});

test('the examples of the page on the command run', () => {
  const { cwd } = workspace({ 'members.csv': codeBlocks(COMMAND, 'csv')[0]! });
  symlinkSync(join(ROOT, 'samples/policy.yaml'), join(cwd, 'policy.yaml'));
  const { status, stdout } = shell(cwd, codeBlocks(COMMAND, 'sh').join(''));
  expect([status, stdout]).toEqual([0, expect.stringContaining(codeBlocks(COMMAND, 'text')[0]!)]);
});

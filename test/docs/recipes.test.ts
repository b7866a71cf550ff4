// The recipes for the command. Those in JavaScript run in examples.test.ts.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { CLEAN_ENV, MAIN, workspace } from '../cli/run';
import { codeBlocks } from '../support/docs';
import { folderOfFormat } from '../support/released-stores';

const [staff, casbin] = codeBlocks('docs/recipes.md', 'csv');

function follow(cwd: string, words: string) {
  const recipe = codeBlocks('docs/recipes.md', 'sh').find((block) => block.includes(words))!;
  const env = { ...CLEAN_ENV, NODE: process.execPath, MAIN };
  const script = `npx() { shift; "$NODE" "$MAIN" "$@"; }\n${recipe}`;
  const { status, stdout, stderr } = spawnSync('sh', ['-ec', script], { cwd, env, encoding: 'utf8' });
  expect({ status, stderr }).toMatchObject({ status: 0 });
  return stdout;
}

test('moving from a spreadsheet gives the active people each of their roles', () => {
  const { cwd, cttm } = workspace({ 'staff.csv': staff! });
  follow(cwd, 'staff.csv');
  expect(JSON.parse(cttm('list members UTSA --json').stdout).items).toEqual([
    { user: 'eve@utsa.edu@UTSA', roles: ['staff#UTSA', 'student#UTSA'] },
  ]);
});

test('moving from casbin keeps its decision', () => {
  expect(follow(workspace({ 'policy.csv': casbin! }).cwd, 'casbin')).toMatch(/^allowed\n$/m);
});

test('a store of 0.1 is upgraded', () => {
  const { cwd } = workspace();
  folderOfFormat(1, join(cwd, 'cttm-data'));
  expect(follow(cwd, 'upgrade')).toContain('has moved');
});

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Need } from '../support/programs';
import { ROOT } from '../support/scratch';

/** The last commit that knows only format 1. */
const COMMIT = '9370d6f';

export const RELEASED: Need = {
  name: `commit ${COMMIT} of this repository`,
  found: spawnSync('git', ['cat-file', '-e', `${COMMIT}^{commit}`], { cwd: ROOT }).status === 0,
  install: 'git fetch --unshallow',
};

/** Builds that version once, and gives its folder. It runs on the packages that are installed here. */
export function buildReleased() {
  const home = join(ROOT, '.cache', `cttm-${COMMIT}`);
  if (existsSync(home)) return home;
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  const draft = mkdtempSync(`${home}-`);
  try {
    const archive = join(draft, 'source.tar');
    const paths = ['src', 'models', 'middleware', 'package.json', 'tsconfig.json'];
    execFileSync('git', ['archive', '--output', archive, COMMIT, ...paths], { cwd: ROOT });
    execFileSync('tar', ['-xf', archive], { cwd: draft });
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '--noCheck', '--declaration', 'false'], { cwd: draft });
    renameSync(draft, home);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return home;
}

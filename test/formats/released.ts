import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Need } from '../support/programs';
import { ROOT } from '../support/scratch';

/** The released commits, by the newest format that each knows. */
const COMMITS = { 1: '9370d6f', 2: '7f040f4' };

export type OlderFormat = keyof typeof COMMITS;
export const OLDER_FORMATS = Object.keys(COMMITS).map(Number) as OlderFormat[];

const isHere = (commit: string) =>
  spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: ROOT }).status === 0;

export const RELEASED: Need = {
  name: `commits ${Object.values(COMMITS).join(' and ')} of this repository`,
  found: Object.values(COMMITS).every(isHere),
  install: 'git fetch --unshallow',
};

/** Builds the release of a format once, and gives its folder. It runs on the packages that are installed here. */
export function buildReleased(format: OlderFormat) {
  const commit = COMMITS[format];
  const home = join(ROOT, '.cache', `cttm-${commit}`);
  if (existsSync(home)) return home;
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  const draft = mkdtempSync(`${home}-`);
  try {
    const archive = join(draft, 'source.tar');
    const paths = ['src', 'models', 'middleware', 'package.json', 'tsconfig.json', ...(format > 1 ? ['scripts'] : [])];
    execFileSync('git', ['archive', '--output', archive, commit, ...paths], { cwd: ROOT });
    execFileSync('tar', ['-xf', archive], { cwd: draft });
    symlinkSync(join(ROOT, 'node_modules'), join(draft, 'node_modules'));
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '--noCheck', '--declaration', 'false'], { cwd: draft });
    if (format > 1) execFileSync(process.execPath, ['scripts/bundle-cel.mjs'], { cwd: draft });
    renameSync(draft, home);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return home;
}

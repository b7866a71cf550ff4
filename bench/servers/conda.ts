import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

const CACHE = join(__dirname, '../../.cache');

/** A program that Debian lacks, and the package of conda-forge that has it. */
export interface CondaProgram {
  program: string;
  name: string;
  version: string;
}

/** Installs it once. The rename makes that safe for several test files at once. */
async function installed({ program, name, version }: CondaProgram): Promise<string> {
  const home = join(CACHE, `${name}-${version}`);
  const path = join(home, 'bin', program);
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${home}-`);
  try {
    const prefix = join(draft, 'prefix');
    const args = ['create', '--yes', '--quiet', '--prefix', prefix, '--channel', 'conda-forge', `${name}=${version}`];
    await promisify(execFile)('micromamba', args);
    renameSync(prefix, home);
  } catch (cause) {
    if (!existsSync(path)) {
      throw new Error(`There is no ${program} on the PATH, and micromamba did not install one.`, { cause });
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return path;
}

/** Gives the function that finds the program: on the PATH, or else where micromamba installs it, in .cache. */
export function condaProgram(wanted: CondaProgram): () => Promise<string> {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, wanted.program));
  let installing: Promise<string> | undefined;
  return async () => onPath.find(existsSync) ?? (installing ??= installed(wanted));
}

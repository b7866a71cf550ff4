import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Program } from './process';

const VERSION = '8.0';
const CACHE = join(__dirname, '../../.cache');

const isOnPath = spawnSync('mongod', ['--version']).status === 0;

/** Installs conda-forge's build once. The rename makes that safe for several test files at once. */
async function installed(): Promise<string> {
  const home = join(CACHE, `mongodb-${VERSION}`);
  const program = join(home, 'bin/mongod');
  if (existsSync(program)) return program;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${home}-`);
  try {
    const prefix = join(draft, 'prefix');
    const args = ['create', '--yes', '--quiet', '--prefix', prefix, '--channel', 'conda-forge', `mongodb=${VERSION}`];
    await promisify(execFile)('micromamba', args);
    renameSync(prefix, home);
  } catch (cause) {
    if (!existsSync(program))
      throw new Error('There is no mongod on the PATH, and micromamba did not install one.', { cause });
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return program;
}

let installing: Promise<string> | undefined;

/** The mongod on the PATH, else one that micromamba installs into .cache. */
export async function mongod(...settings: string[]): Promise<Program> {
  return {
    path: isOnPath ? 'mongod' : await (installing ??= installed()),
    args: (port, folder) => [
      ...['--bind_ip', '127.0.0.1', '--port', `${port}`, '--dbpath', folder, '--nounixsocket'],
      ...['--wiredTigerCacheSizeGB', '1', '--setParameter', 'diagnosticDataCollectionEnabled=false', ...settings],
    ],
    ready: /Waiting for connections/i,
  };
}

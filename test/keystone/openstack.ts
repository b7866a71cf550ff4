import { execFile } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram, type Need } from '../support/programs';
import { ROOT } from '../support/scratch';

const PACKAGES = ['keystonemiddleware==14.*', 'oslo.policy==6.*', 'python-openstackclient==10.*'];
const HOME = join(ROOT, '.cache', 'openstack-14');
const run = promisify(execFile);

export const OPENSTACK_BIN = join(HOME, 'bin');
export const PYTHON: Need = {
  name: 'Python 3',
  found: findProgram('python3'),
  install: 'apt-get install python3-venv',
};

/** A virtual environment cannot be moved, so a mark tells that its install was not cut short. */
export async function installOpenStack() {
  const mark = join(HOME, 'installed');
  if (existsSync(mark)) return;
  await run('python3', ['-m', 'venv', '--clear', HOME]);
  await run(join(OPENSTACK_BIN, 'pip'), ['install', '--quiet', ...PACKAGES]);
  writeFileSync(mark, '');
}

import { execFile } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { openScim } from './support';
import { describeWith, findProgram } from '../support/programs';
import { ROOT } from '../support/scratch';

const run = promisify(execFile);
const VERSION = '0.6.5';
const PACKAGES = [`scim2-tester==${VERSION}`, 'scim2-client[httpx2]==0.14.1', 'scim2-models==0.12.4'];
const HOME = join(ROOT, `.cache/scim2-tester-${VERSION}`);
const PYTHON = { name: 'Python 3', found: findProgram('python3'), install: 'apt-get install python3-venv' };

async function install() {
  if (existsSync(join(HOME, 'installed'))) return;
  await run('python3', ['-m', 'venv', '--clear', HOME]);
  await run(join(HOME, 'bin/python'), ['-m', 'pip', 'install', '--quiet', ...PACKAGES]);
  writeFileSync(join(HOME, 'installed'), '');
}

describeWith([PYTHON], 'scim2-tester', () => {
  beforeAll(install);

  test('reports no error', async () => {
    const { base, key } = await openScim();
    const env = { ...process.env, SCIM_KEY: key };
    const { stdout } = await run(join(HOME, 'bin/python'), [join(__dirname, 'scim2-tester.py'), base], { env });
    const results: { status: string }[] = JSON.parse(stdout);
    expect(results.filter(({ status }) => ['ERROR', 'CRITICAL', 'DEVIATION'].includes(status))).toEqual([]);
    expect(results.filter(({ status }) => status === 'SUCCESS').length).toBeGreaterThan(250);
  });
});

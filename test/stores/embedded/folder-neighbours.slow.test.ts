import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFolder } from '../../support/scratch';
import { seed, SHARE, startApp, UNSHARE } from '../../support/apps';

const children = [];
afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

/** Starts a program, and gives it with the first thing that it prints. */
async function start(program: string, ...args: string[]) {
  const child = spawn(program, args, { cwd: ROOT, stdio: ['pipe', 'pipe', 'inherit'] });
  children.push(child);
  return { child, said: String((await once(child.stdout, 'data'))[0]).trim() };
}

// It stops in the middle of the read with which every command and app begins.
const READ = `
  require('./dist/src/stores/open.js').openStore({ store: process.argv[1] }, console.error).then((store) =>
    store.load(() => {
      require('node:fs').writeSync(1, 'reading');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    }));`;

test('a process that is killed while it reads a folder does not make the file grow', async () => {
  const store = scratchFolder();
  const app = await startApp({ store });
  await seed(app);
  const { child } = await start(process.execPath, '-e', READ, store);
  child.kill('SIGKILL');
  await once(child, 'close');

  const size = () => statSync(join(store, 'data.mdb')).size;
  const before = size();
  for (let round = 0; round < 100; round++) await app.as(...SHARE).then(() => app.as(...UNSHARE));
  // The log's 200 entries need some room. With the reader left in place, each takes over 30 kB.
  expect(size() - before).toBeLessThan(1_000_000);
});

const OPEN = `
  require('./dist/src/index.js').openAuthority({ store: process.argv[1] }).then(
    (authority) => process.stdin.on('data', (name) => authority.createTenant(String(name)).then(() => console.log('made'))) && console.log('open'),
    ({ code, message }) => console.log(code, message));`;
const AS_PID_1 = ['--pid', '--fork', '--kill-child', process.execPath];
const canUnshare = spawnSync('unshare', [...AS_PID_1, '--version']).status === 0;

(canUnshare ? test : test.skip)('a second container with the same process id is told why it cannot open', async () => {
  const store = scratchFolder();
  const openInContainer = () => start('unshare', ...AS_PID_1, '-e', OPEN, store);
  const first = await openInContainer();
  expect(first.said).toBe('open');
  expect((await openInContainer()).said).toMatch(/^unavailable .*another container, whose process also has the id 1\./);

  first.child.stdin.write('AVIS');
  expect(String(await once(first.child.stdout, 'data'))).toBe('made\n');

  // Another process keeps the lock file in use, with what the killed one left in it.
  await startApp({ store });
  first.child.kill('SIGKILL');
  await once(first.child, 'close');
  expect((await openInContainer()).said).toBe('open');
});

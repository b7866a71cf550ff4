// strace only makes one system call of a child slow, as a busy machine may.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { open } from '../../support/example';
import { describeWith, findProgram } from '../../support/programs';
import { eventually, ROOT, scratchFolder } from '../../support/scratch';
import { DISCOUNT, seed, SHARE, startApp, UNSHARE } from '../../support/apps';

const STRACE = { name: 'strace', found: findProgram('strace'), install: 'apt-get install strace' };

const OPEN = `require('./dist/src/index.js').openAuthority({ store: process.argv[1] })`;
const OPEN_AND_CLOSE = `${OPEN}.then((authority) => authority.close())`;

/** Runs a script on a store, and resolves once it is held up in its nth such call on one of the store's files. */
async function slowed(script: string, store: string, file: string, call: string, nth: number) {
  const delay = ['-e', `trace=${call}`, '-e', `inject=${call}:delay_enter=700000:when=${nth}`];
  const child = spawn('strace', ['-P', join(store, file), ...delay, process.execPath, '-e', script, store], {
    cwd: ROOT,
  });
  const ended = once(child, 'close');
  let trace = '';
  child.stderr.on('data', (text) => (trace += text));
  await eventually(() => expect(trace.split(`${call}(`).length).toBeGreaterThan(nth));
  return { ended };
}

describeWith([STRACE], 'a process that is slow to open or close a shared folder', () => {
  // A process opens the folder twice as it starts.
  test.each([1, 2])('does not undo a revocation in opening %d', async (nth) => {
    const store = scratchFolder();
    const writer = await startApp({ store });
    await seed(writer);
    await writer.as(...SHARE);
    const { ended } = await slowed(OPEN_AND_CLOSE, store, 'data.mdb', 'mmap', nth);
    await writer.as(...UNSHARE);
    expect(await ended).toEqual([0, null]);
    await writer.as('AVIS', 'create', 'unrelated#AVIS');
    expect(await (await open({ store })).check(...DISCOUNT)).toBe(false);
  });

  test.each([
    ['as it starts', OPEN_AND_CLOSE, 1],
    ['by close()', OPEN_AND_CLOSE, 2],
    ['by ending', OPEN, 2],
  ])('does not keep another from opening as it closes %s', async (_, script, nth) => {
    const store = scratchFolder();
    // It has loaded its libraries, so it will open at once.
    const late = await startApp({ store: scratchFolder() });
    const { ended } = await slowed(script, store, 'lock.mdb', 'close', nth);
    await late.ask('open', { store });
    expect(await late.ask('call', 'createTenant', 'AVIS')).toMatchObject({ revision: 1 });
    expect(await ended).toEqual([0, null]);
  });
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { refusal } from '../../support/example';
import { ROOT, scratchFolder } from '../../support/scratch';

const HOLD = `
  if (process.argv[2] === 'false') require.cache[require.resolve('fs-native-extensions')] = { get exports() { throw new Error(); }, loaded: true };
  const { FolderLock } = require('./dist/src/stores/embedded/folder-lock.js');
  new FolderLock(process.argv[1]).holding('exclusive', () => new Promise(() => (console.log('held'), process.stdin.resume())));`;

// Linux can do without the addon, as Alpine must.
describe.each(process.platform === 'linux' ? [true, false] : [true])(
  "a folder's lock, with the addon: %s",
  (hasAddon) => {
    const opened = [];
    let folder: string;
    beforeEach(() => {
      folder = scratchFolder();
      jest.resetModules();
      if (!hasAddon) {
        jest.doMock('fs-native-extensions', () => {
          throw new Error('Cannot find addon');
        });
      }
    });
    afterEach(() => {
      jest.restoreAllMocks();
      return Promise.all(opened.splice(0).map((lock) => lock.close()));
    });

    async function openLock() {
      const { FolderLock } = await import('../../../src/stores/embedded/folder-lock');
      opened.push(new FolderLock(folder));
      return opened.at(-1);
    }

    test('keeps others out, tells them why in the end, and is freed when its process is killed', async () => {
      const holder = spawn(process.execPath, ['-e', HOLD, folder, `${hasAddon}`], { cwd: ROOT });
      await once(holder.stdout, 'data');
      const lock = await openLock();
      const waiting = lock.holding('shared', () => 'written');
      jest.spyOn(performance, 'now').mockReturnValue(Infinity);
      await expect(waiting).rejects.toMatchObject(refusal('unavailable', 'Another process has kept'));
      jest.restoreAllMocks();

      holder.kill('SIGKILL');
      expect(await lock.holding('exclusive', () => 'opened')).toBe('opened');
    });

    test('lets an opener through a stream of overlapping commits, and never beside one', async () => {
      const [writer, opener] = [await openLock(), await openLock()];
      let [committing, isOpened] = [0, false];
      async function commitAgainAndAgain(ms: number) {
        while (!isOpened)
          await writer.holding('shared', () => {
            committing++;
            return sleep(ms).then(() => committing--);
          });
      }
      const streams = [3, 5, 7].map(commitAgainAndAgain);
      await sleep(20);
      const beside = await opener.holding('exclusive', async () => [
        committing,
        await sleep(20).then(() => committing),
      ]);
      isOpened = true;
      await Promise.all(streams);
      expect(beside).toEqual([0, 0]);
    });
  },
);

import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openAuthority } from 'cttm';
import { engineOf } from '../../support/engine';
import { refusal } from '../../support/example';
import { eventually, scratchFolder } from '../../support/scratch';
import { agreedFacts, type App, DISCOUNT, named, seed, SHARE, startApp, UNSHARE } from '../../support/apps';

const FULL = refusal('unavailable', "The disk of the store's folder is full");
const disk = scratchFolder();
const [store, filler] = [join(disk, 'store'), join(disk, 'filler')];
const MOUNT = ['-t', 'tmpfs', '-o', 'size=32m', 'tmpfs', disk];
const canMount = spawnSync('mount', MOUNT).status === 0 && spawnSync('umount', [disk]).status === 0;

function fillDisk(leftBytes = 0) {
  writeFileSync(`${filler}.left`, Buffer.alloc(leftBytes));
  expect(() => writeFileSync(filler, Buffer.alloc(33 << 20))).toThrow('ENOSPC');
  rmSync(`${filler}.left`);
}
const makeRoom = () => rmSync(filler);

const users = (label: string, length: number) =>
  Array.from({ length }, (_, at) => ({ op: 'create', name: `${label}.${at}@AVIS` }));

/** LMDB first uses the free pages of its file. This gives what was refused in the end. */
async function untilRefused(write: (count: number) => Promise<unknown>) {
  for (let count = 0; count < 5_000; count++) {
    const error = await write(count).then(
      () => undefined,
      (refused) => refused,
    );
    if (error) return { error, count };
  }
  throw new Error('The disk never filled.');
}

/** Leaves a file with no free page, as a reader that is under way does: nothing at all can then be written. */
async function holdFreePages(app: App) {
  const { open } = await import('lmdb');
  const root = open({ path: store, overlappingSync: false });
  const reader = root.useReadTransaction();
  fillDisk();
  await untilRefused((count) => app.as('AVIS', 'create', `last${count}@AVIS`));
  await untilRefused(() => app.ask('call', 'everywhere', 0));
  return async () => {
    reader.done();
    await root.close();
  };
}

(canMount ? describe : describe.skip)("when a folder's disk is full", () => {
  beforeEach(() => execFileSync('mount', MOUNT));
  afterEach(() => execFileSync('umount', ['--lazy', disk]));

  async function startSeeded(options = {}) {
    const app = await startApp({ store, ...options });
    await seed(app);
    await app.as(...SHARE);
    return app;
  }

  test('a change is refused and not made, decisions go on, and with room all works again', async () => {
    const app = await startSeeded();
    fillDisk();
    const { error, count } = await untilRefused((count) => app.as('AVIS', 'apply', users(`batch${count}`, 20)));
    expect(error).toMatchObject(FULL);
    expect(error.outcome).toBeUndefined();
    const together = [1, 2, 3, 4].map((each) => app.as('AVIS', 'apply', users(`together${each}`, 1_000)));
    await Promise.all(together.map((change) => expect(change).rejects.toMatchObject(FULL)));
    expect(await app.check(...DISCOUNT)).toBe(true);

    makeRoom();
    await app.as(...UNSHARE);
    expect(await app.check(...DISCOUNT)).toBe(false);
    expect(await agreedFacts({ store }, [app])).not.toContainEqual(named(`batch${count}.0@AVIS`));
  });

  test('a large change that fits only in part gives its room back', async () => {
    const app = await startSeeded();
    fillDisk(600_000);
    await expect(app.as('AVIS', 'apply', users('large', 20_000))).rejects.toMatchObject(FULL);
    await app.as(...UNSHARE);
    await app.as('AVIS', 'apply', users('small', 300));
  });

  test('a change that fits in the log but not among the facts is made, and they follow later', async () => {
    const app = await startSeeded();
    await app.ask('listen');
    fillDisk(4_000_000);
    await app.as('AVIS', 'apply', users('large', 20_000));
    await eventually(async () => expect((await app.ask('heard')).errors.join()).toContain('is full'));
    expect(await agreedFacts({ store }, [app])).toContainEqual(named('large.19999@AVIS'));
    makeRoom();
    await app.as(...UNSHARE);
    expect(await agreedFacts({ store }, [app])).toContainEqual(named('large.19999@AVIS'));
  });

  test('a process opens it and decides though it cannot list itself, and is listed once it can', async () => {
    const app = await startSeeded({ maxStalenessMs: 300 });
    const release = await holdFreePages(app);
    const newcomer = await startApp({ store, maxStalenessMs: 3_600_000 });
    for (const each of [app, newcomer]) expect(await each.check(...DISCOUNT)).toBe(true);
    await expect(app.ask('call', 'everywhere', 0)).rejects.toMatchObject(FULL);
    const archiving = { before: new Date(), file: join(scratchFolder(), 'log.jsonl') };
    await expect(app.ask('call', 'archiveLog', archiving)).rejects.toMatchObject(FULL);

    await release();
    makeRoom();
    await app.as(...UNSHARE);
    expect(await newcomer.check(...DISCOUNT)).toBe(false);
    const watcher = await openAuthority({ store });
    await eventually(async () => {
      const { members } = await engineOf(watcher).store.bulletin.roster();
      expect(Object.values(members)).toContainEqual(expect.objectContaining({ maxStalenessMs: 3_600_000 }));
    }).finally(() => watcher.close());
    expect((await app.ask('call', 'archiveLog', archiving)).entries).toBeGreaterThan(0);
  });

  test('records and logouts are refused, and a record that is there can be had', async () => {
    const authority = await openAuthority({ store });
    const printing = jest.spyOn(console, 'error').mockImplementation(() => undefined);
    const { records, bulletin } = engineOf(authority).store;
    const text = 'x'.repeat(500_000);
    try {
      await records.set('secret', text, 60_000);
      fillDisk();
      await expect(records.set('session', text, 60_000)).rejects.toMatchObject(FULL);
      await expect(bulletin.post([{ key: 'logout', text, ttlMs: 60_000 }], [])).rejects.toMatchObject(FULL);
      expect(await records.add('secret', 'another', 60_000)).toBe(false);
      makeRoom();
      await records.set('session', text, 60_000);
    } finally {
      printing.mockRestore();
      await authority.close();
    }
  });

  test.each([0, 12_288])('a new store is refused with %i bytes left, and is made once there is room', async (left) => {
    fillDisk(left);
    await expect(startApp({ store })).rejects.toMatchObject(FULL);
    makeRoom();
    expect(await (await startSeeded()).check(...DISCOUNT)).toBe(true);
  });
});

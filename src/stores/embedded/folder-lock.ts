import { setTimeout as sleep } from 'node:timers/promises';
import { CttmError } from '../../base/errors';
import { type Lock, type Mode, openLock } from './locks';

const WAIT_MS = 10_000;
const WAIT_AT_EXIT_MS = 3_000;

const unclosed = new Set<Lock>();

/** LMDB closes a folder by itself as its process ends, which is after this. */
function holdUntilTheEnd(): void {
  const deadline = performance.now() + WAIT_AT_EXIT_MS;
  const nothing = new Int32Array(new SharedArrayBuffer(4));
  for (const lock of unclosed)
    while (!lock.tryTake('shared') && performance.now() < deadline) Atomics.wait(nothing, 0, 0, 2);
}

async function take(lock: Lock, mode: Mode, deadline: number): Promise<void> {
  while (!(await lock.tryTake(mode))) {
    if (performance.now() > deadline) {
      throw new CttmError(
        'unavailable',
        `Another process has kept the store's folder locked for ${WAIT_MS / 1000} s. If it is paused, resume or end it.`,
      );
    }
    await sleep(1);
  }
}

/**
 * Keeps the opening of a folder apart from every commit and closing in other processes. As LMDB
 * opens, it writes back a transaction number that it read a moment before, which undoes any commit
 * in between. And the last process to close destroys mutexes that an opening one is about to use.
 */
export class FolderLock {
  private holders = 0;
  private entering: Promise<unknown> = Promise.resolve();
  private readonly lock: Lock;
  /** Held while waiting for the lock, so that a stream of commits cannot keep a process from opening. */
  private readonly turnstile: Lock;

  constructor(folder: string) {
    this.lock = openLock(folder, 'open.lock');
    this.turnstile = openLock(folder, 'turnstile.lock');
    if (unclosed.size === 0) process.on('exit', holdUntilTheEnd);
    unclosed.add(this.lock);
  }

  /** Tasks of this process share one hold, so an exclusive one must have no other beside it. */
  async holding<T>(mode: Mode, task: () => T | Promise<T>): Promise<T> {
    const deadline = performance.now() + WAIT_MS;
    const entered = this.entering.then(() => this.enter(mode, deadline));
    this.entering = entered.catch(() => undefined);
    await entered;
    try {
      return await task();
    } finally {
      if (--this.holders === 0 && unclosed.has(this.lock)) this.lock.release();
    }
  }

  async close(): Promise<void> {
    // The numbers of closed files are given out again, so nothing may use them after this.
    this.entering = this.entering.then(() => {
      unclosed.delete(this.lock);
      if (unclosed.size === 0) process.off('exit', holdUntilTheEnd);
      for (const lock of [this.lock, this.turnstile]) lock.close();
    });
    await this.entering;
  }

  private async enter(mode: Mode, deadline: number): Promise<void> {
    if (!unclosed.has(this.lock)) throw new CttmError('unavailable', 'The store is closed.');
    await take(this.turnstile, mode, deadline);
    try {
      if (this.holders === 0) await take(this.lock, mode, deadline);
      this.holders++;
    } finally {
      this.turnstile.release();
    }
  }
}

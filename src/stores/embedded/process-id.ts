import type { RootDatabase } from 'lmdb';
import { CttmError } from '../../base/errors';

function refuse(): never {
  throw new CttmError(
    'unavailable',
    `The store's folder is open in another container, whose process also has the id ${process.pid}. ` +
      'Processes that share a folder need different ids: give the containers one PID namespace, or use MongoDB.',
  );
}

/**
 * At its first read, LMDB locks the byte at the process's id. If that is taken, lmdb retries for 10 s
 * with the event loop blocked, and then drops the error. It has no setting for this, and only its call
 * of `Atomics.wait` shows the retry. The read is synchronous, so no other code meets the replacement.
 */
export function requireOwnProcessId(root: RootDatabase): void {
  const { wait } = Atomics;
  Reflect.set(Atomics, 'wait', refuse);
  try {
    root.useReadTransaction().done();
  } finally {
    Reflect.set(Atomics, 'wait', wait);
  }
}

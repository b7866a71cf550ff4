import { once } from 'node:events';
import { closeSync, openSync, statSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { join } from 'node:path';

export type Mode = 'shared' | 'exclusive';

/** A lock between processes. The kernel holds it, and frees it however its process ends. */
export interface Lock {
  tryTake(mode: Mode): boolean | Promise<boolean>;
  release(): void;
  close(): void;
}

/** The part of fs-native-extensions that is used here. Its version is pinned, since 1.6 crashes Node.js 20. */
interface FileLocks {
  tryLock(fd: number, offset: number, length: number, options: { shared: boolean }): boolean;
  unlock(fd: number): void;
}

function loadFileLocks(): FileLocks | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return require('fs-native-extensions') as FileLocks;
  } catch (error) {
    // It has no build for Alpine or for 32-bit ARM, where LMDB has.
    if (process.platform === 'linux') return undefined;
    throw error;
  }
}

function fileLock({ tryLock, unlock }: FileLocks, path: string): Lock {
  const fd = openSync(path, 'a+');
  return {
    tryTake: (mode) => tryLock(fd, 0, 0, { shared: mode === 'shared' }),
    release: () => unlock(fd),
    close: () => closeSync(fd),
  };
}

/** Versions of Node.js differ in how they pad a shorter address. */
const ADDRESS_LENGTH = 108;

/** Only one socket can have a given abstract address in Linux. It is never shared, and no other container sees it. */
function socketLock(folder: string, name: string): Lock {
  const { dev, ino } = statSync(folder, { bigint: true });
  const path = `\0cttm ${dev} ${ino} ${name}`.padEnd(ADDRESS_LENGTH - 1, '.');
  let server: Server | undefined;
  const release = (): void => void server?.close();
  return {
    async tryTake() {
      server = createServer((socket) => socket.destroy()).unref();
      try {
        await once(server.listen({ path, exclusive: true }), 'listening');
        return true;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return false;
        throw error;
      }
    },
    release,
    close: release,
  };
}

export function openLock(folder: string, name: string): Lock {
  const fileLocks = loadFileLocks();
  return fileLocks ? fileLock(fileLocks, join(folder, name)) : socketLock(folder, name);
}

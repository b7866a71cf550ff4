import { existsSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { CttmError } from '../../base/errors';

const { ENOSPC, EDQUOT, EIO } = constants.errno;
/** Node.js gives an error's name, and lmdb its number. On Windows that is ERROR_DISK_FULL. */
const NO_ROOM: unknown[] = ['ENOSPC', 'EDQUOT', ...(process.platform === 'win32' ? [112] : [ENOSPC, EDQUOT])];
/** More than a new store takes. */
const LEAST_ROOM = 256 * 1024;

function isNearlyFull(folder: string): boolean {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize < LEAST_ROOM;
  } catch {
    return false;
  }
}

/** A refusal that names a full disk, if that is why a write failed. Any other failure is given back as it is. */
export function namingFullDisk(cause: unknown, folder: string): unknown {
  const code = (cause as { code?: unknown } | undefined)?.code;
  // LMDB reports a write that fitted only in part as an I/O error.
  if (!NO_ROOM.includes(code) && !(code === EIO && isNearlyFull(folder))) return cause;
  const message = "The disk of the store's folder is full, so this could not be saved. Make room on it, and try again.";
  return new CttmError('unavailable', message, { cause });
}

/**
 * LMDB maps its new lock file before the disk has given it room. On a full disk the first touch of
 * that memory kills the process, so the room is tried first.
 */
export function requireRoomForNewFiles(folder: string): void {
  if (['data.mdb', 'lock.mdb'].every((name) => existsSync(join(folder, name)))) return;
  const trial = join(folder, 'room.tmp');
  try {
    writeFileSync(trial, Buffer.alloc(LEAST_ROOM));
  } finally {
    rmSync(trial, { force: true });
  }
}

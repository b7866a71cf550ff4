import { mkdirSync, realpathSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Database, open, type RootDatabase } from 'lmdb';
import type { Cell } from '../cell-records';
import { FolderLock } from './folder-lock';
import { namingFullDisk, requireRoomForNewFiles } from './full-disk';
import { requireOwnProcessId } from './process-id';

const CAUSE_MS = 1_000;

/** The tables in a store's folder. */
export interface Tables {
  root: RootDatabase;
  /** The format, and the marks of `meta.ts`. */
  meta: Database<unknown, string>;
  /** Entries as JSON, by revision. */
  log: Database<string, number>;
  /** The effects of large entries as JSON, by the entry's id and the part's number. */
  parts: Database<string, [string, number]>;
  /** When the parts of an entry that is not yet committed were begun, by the entry's id. */
  staged: Database<number, string>;
  /** The revisions that touch each tenant. */
  touched: Database<string, [string, number]>;
  facts: Database<string, string>;
  /** Facts again, by partition, for each partition that does not find them together in `facts`. */
  copies: Database<string, string>;
  records: Database<Cell, string>;
  recordExpiries: Database<string, [number, string]>;
  /** The processes, and the notices that sign-ins have ended. */
  bulletin: Database<unknown, (string | number)[]>;
  /** The one way to write: a transaction that is durable when it resolves, and undone if `change` throws. */
  write<T>(change: () => T): Promise<T>;
}

export interface Folder {
  tables: Tables;
  release(): Promise<void>;
  /** Releases the folder and opens it anew. Nothing may be under way on it. */
  reopen(): Promise<Folder>;
}

async function transact<T>(root: RootDatabase, path: string, change: () => T): Promise<T> {
  // No page is used again while a reader may need it, and a process that was killed leaves its reader behind.
  root.readerCheck();
  try {
    // A child transaction, because only that is rolled back when its callback throws.
    return await root.childTransaction(change);
  } catch (error) {
    // lmdb gives the cause of a failed commit as a second promise, which ends the process if nobody handles it.
    const cause = (error as { commitError?: Promise<never> }).commitError?.catch((reason: unknown) => reason);
    // It never settles for some causes.
    const reason = cause && (await Promise.race([cause, sleep(CAUSE_MS)]));
    throw namingFullDisk(reason ?? error, path);
  }
}

function tablesOf(root: RootDatabase, write: Tables['write']): Tables {
  return {
    root,
    meta: root.openDB('meta', { encoding: 'json' }),
    log: root.openDB('log', { encoding: 'string' }),
    parts: root.openDB('parts', { encoding: 'string' }),
    staged: root.openDB('staged', { encoding: 'json' }),
    touched: root.openDB('touched', { encoding: 'string' }),
    facts: root.openDB('facts', { encoding: 'string' }),
    copies: root.openDB('copies', { encoding: 'string' }),
    records: root.openDB('records', { encoding: 'json' }),
    recordExpiries: root.openDB('recordExpiries', { encoding: 'string' }),
    bulletin: root.openDB('bulletin', { encoding: 'json' }),
    write,
  };
}

async function openTables(path: string, lock: FolderLock): Promise<Tables> {
  requireRoomForNewFiles(path);
  // Without overlappingSync a commit is on disk before anyone sees it. With eventTurnBatching, a failed
  // commit rejects a promise that lmdb gives to nobody, which ends the process.
  const root = open({ path, noSubdir: false, maxDbs: 32, overlappingSync: false, eventTurnBatching: false });
  try {
    requireOwnProcessId(root);
    return tablesOf(root, (change) => lock.holding('shared', () => transact(root, path, change)));
  } catch (error) {
    await root.close();
    throw error;
  }
}

interface Environment {
  tables: Tables;
  close(): Promise<void>;
}

async function openEnvironment(path: string): Promise<Environment> {
  const lock = new FolderLock(path);
  try {
    const tables = await lock.holding('exclusive', () => openTables(path, lock));
    const close = (): Promise<void> => tables.root.close();
    // Closing without the lock can only make another process fail to open.
    return {
      tables,
      close: () =>
        lock
          .holding('shared', close)
          .catch(close)
          .finally(() => lock.close()),
    };
  } catch (error) {
    await lock.close();
    throw namingFullDisk(error, path);
  }
}

// LMDB must be opened once in a process, or its one write lock can wait on itself.
const inUse = new Map<string, { opening: Promise<Environment>; users: number; closing?: Promise<void> }>();

export async function openFolder(folder: string): Promise<Folder> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const path = realpathSync(folder);
  while (inUse.get(path)?.closing) await inUse.get(path)?.closing;
  const shared = inUse.get(path) ?? { opening: openEnvironment(path), users: 0 };
  inUse.set(path, shared);
  shared.users++;
  const { tables, close } = await shared.opening.catch((error: unknown) => {
    if (inUse.get(path) === shared) inUse.delete(path);
    throw error;
  });
  let isReleased = false;
  async function release(): Promise<void> {
    if (isReleased) return;
    isReleased = true;
    if (--shared.users === 0) await (shared.closing = close().finally(() => inUse.delete(path)));
  }
  return { tables, release, reopen: () => release().then(() => openFolder(path)) };
}

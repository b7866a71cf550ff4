import type { Entry, Position } from '../policy/facts/entries';
import type { Fact } from '../policy/facts/facts';
import type { Archive } from './archive';
import type { Bulletin } from './bulletin';
import type { CatalogCopies } from './catalog-copies';
import type { Slice } from './slice';

export interface LogRead {
  entries: Entry[];
  /** Whether the log ended here when it was read. */
  atHead: boolean;
}

export interface HistoryQuery {
  /** Only entries whose `tenants` hold one of these. */
  tenants?: string[];
  /** Only entries between these two revisions, and neither of them. */
  after: number;
  before: number;
  limit: number;
}

/** Hears how much of some long work is done, in units of the store's own. */
export type OnProgress = (progress: { done: number; total: number }) => void;

/**
 * Keeps the log of changes and the facts that follow from it. It runs no rule. Every call ends by
 * itself within a few seconds for each part that it reads or writes, and none holds the event loop.
 */
export interface Store {
  /**
   * Hands over the facts and gives the position to replay the log from. The facts may come in any
   * order, and may already show any part of later entries. After a `TornSnapshot` the caller drops
   * them and loads again. A store that started past format 1 first hands over that fact, which is in no entry.
   */
  load(take: (fact: Fact) => void): Promise<Position>;

  /**
   * Some partitions, as they are at the head of the log. Nothing if the store cannot give them now, as
   * at format 1, or when its copies do not match the log. Then only `load` gives the facts.
   */
  loadPartitions?(names: readonly string[]): Promise<Slice | undefined>;

  /**
   * Shows `copies` at least the grants that it seeks, and gives the position after which the log has any others.
   * Nothing if the store cannot vouch for that.
   */
  findCopies?(copies: CatalogCopies): Promise<Position | undefined>;

  /** After an upgrade: makes what `loadPartitions` reads. It goes on from where an earlier call was stopped. */
  buildPartitions?(onProgress: OnProgress): Promise<void>;

  /** The next entries in order, or `diverged` if the log does not hold this position. */
  readAfter(position: Position): Promise<LogRead | 'diverged'>;

  /**
   * Adds consecutive entries, all or none, and resolves once they are durable. Gives false, having
   * added none, unless the first one's predecessor is the head of the log. After that the same
   * entries (same `id` and `effects`) may come again under later revisions.
   */
  append(entries: Entry[]): Promise<boolean>;

  /** For a store whose reads can come from a deposed primary: after this, a read is not behind. */
  fence?(): Promise<void>;

  /** Whole entries, newest first. It may give fewer than `limit` to bound memory, but none only at the end. */
  history(query: HistoryQuery): Promise<Entry[]>;

  readonly records: Records;
  readonly bulletin: Bulletin;
  readonly archive?: Archive;
  close(): Promise<void>;
}

/** Short-lived texts under keys, which all processes share: sessions, pending sign-ins, counters. Each call is atomic. */
export interface Records {
  get(key: string): Promise<string | undefined>;
  set(key: string, value: string, ttlMs: number): Promise<void>;
  /** Sets a key only if it is absent, and says whether it did. */
  add(key: string, value: string, ttlMs: number): Promise<boolean>;
  /** Sets a key only if it is present, and says whether it did. */
  replace(key: string, value: string, ttlMs: number): Promise<boolean>;
  /** Deletes a key and gives what it held. Of racing callers, one gets the value. */
  take(key: string): Promise<string | undefined>;
  /** Adds one to a counter, which lasts `ttlMs` from its first count, and gives the new count. */
  increment(key: string, ttlMs: number): Promise<number>;
}

/** Tells other processes of a commit sooner than their next poll. A lost message costs only time. */
export interface Broker {
  /** Never throws and never waits. */
  announce(revision: number): void;
  readonly records: Records;
  close(): Promise<void>;
}

export interface BrokerListeners {
  onAnnounced(revision: number): void;
  onError(error: unknown): void;
}

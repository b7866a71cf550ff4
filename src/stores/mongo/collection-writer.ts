// What must always hold:
// - The checkpoint moves only after the documents up to it are written, and only from where this writer found it.
// - Several processes may write at once, or one may wake after a long pause: a write applies only over an older one.
// - The lease on the checkpoint only spares them double work. Nothing rests on it.
// - No change waits for this, and its failure loses none: the log has them all.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Checkpoint } from '../../../models/meta';
import { CttmError } from '../../base/errors';
import { EMPTY_LOG } from '../../policy/facts/entries';
import { isSnapshot } from '../archive';
import { hasPartitions } from '../format';
import type { OnProgress } from '../store';
import { advance, endLease, isLeasedToAnother, readMeta, startOver } from './checkpoint';
import { batchesOf, deleteLeftovers, writeDocuments } from './collections';
import { copiesReach, readCursor, writeCopies } from './copies';
import type { Database } from './database';
import { deleteBlockingStrays } from './edge';
import { formatAfter, refuseOlderProcesses } from './format';
import { lastCommit, readAfter } from './log';
import { within } from './deadline';

/** Lets a burst of commits share the writes, and the other processes read a commit first. */
export const SOON_MS = 100;
/** For what another process should be doing, and for another try. */
export const LATER_MS = 1_000;
const CLOSING_MS = 3_000;
/** How long `reach` waits for collections that do not move. */
const STALLED_MS = 60_000;

/** Brings the collections up to the log, in the background. Any process may, at any time. */
export class CollectionWriter {
  private readonly name = randomUUID();
  private timer: NodeJS.Timeout | undefined;
  private dueAt = Infinity;
  private running: Promise<void> = Promise.resolve();
  private isQueued = false;
  private isUnprepared = false;
  private isClosing = false;

  constructor(
    private readonly database: Database,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** After a load, when the store may be new or restored. */
  begin(): void {
    this.isUnprepared = true;
    this.run();
  }

  catchUpIn(ms: number): void {
    if (this.isClosing || this.dueAt <= performance.now() + ms) return;
    clearTimeout(this.timer);
    this.dueAt = performance.now() + ms;
    this.timer = setTimeout(() => this.run(), ms).unref();
  }

  /** Resolves once the collections and the copies have come to a revision, whichever process takes them there. */
  async reach(total: number, stalledMessage: string, onProgress?: OnProgress): Promise<void> {
    for (let seen = '', movedAt = 0; ; await sleep(SOON_MS)) {
      const [cursor, checkpoint] = [await readCursor(this.database), await readMeta(this.database)];
      const done = Math.min(cursor?.revision ?? 0, checkpoint.revision);
      if (done >= total) return;
      this.catchUpIn(0);
      const place = `${done} ${checkpoint.written}`;
      if (place !== seen) {
        [seen, movedAt] = [place, performance.now()];
        onProgress?.({ done, total });
      } else if (performance.now() - movedAt > STALLED_MS) {
        throw new CttmError('unavailable', stalledMessage);
      }
    }
  }

  /** What a short wait does not finish is left to the next process: the log has it all. */
  async close(): Promise<void> {
    this.isClosing = true;
    if (this.dueAt < Infinity) this.run();
    await within(this.running, CLOSING_MS).catch(() => undefined);
  }

  private run(): void {
    clearTimeout(this.timer);
    this.dueAt = Infinity;
    if (this.isQueued) return;
    this.isQueued = true;
    this.running = this.running.then(async () => {
      this.isQueued = false;
      try {
        if (this.isUnprepared) await this.prepare();
        if (!(await this.catchUp())) this.catchUpIn(LATER_MS);
      } catch (error) {
        this.report(error);
        this.catchUpIn(LATER_MS);
      }
    });
  }

  private report(error: unknown): void {
    if (!this.isClosing) this.onError(error);
  }

  /** A refusal, such as for want of the right to make indexes, is reported once and holds nothing up. */
  private async prepare(): Promise<void> {
    const reportRefusal = (error: Error): void => {
      if (error.name !== 'MongoServerError') throw error;
      this.report(error);
    };
    await this.database.createIndexes().catch(reportRefusal);
    await deleteBlockingStrays(this.database).catch(reportRefusal);
    this.isUnprepared = false;
  }

  /** False if there may be more to do. */
  private async catchUp(): Promise<boolean> {
    const { database, name } = this;
    const meta = await readMeta(database);
    const last = await lastCommit(database);
    const format = last ? formatAfter(last) : meta.format;
    // After a partial restore. An older process that opened from the collections would pass the upgrade unawares.
    if (format > meta.format) await refuseOlderProcesses(database, format);
    const hasCopies = hasPartitions(format);
    if (hasCopies && !(await copiesReach(database, meta))) return startOver(database, meta).then(() => false);
    if (!meta.hasLeftovers && meta.id === (last?.lastId ?? EMPTY_LOG.id)) return true;
    if (isLeasedToAnother(meta, name) || !(await advance(database, meta, meta, name))) return false;
    const isDone = await this.follow(meta, hasCopies);
    await endLease(database, name);
    return isDone;
  }

  private async follow(from: Checkpoint, hasCopies: boolean): Promise<boolean> {
    const { database, name } = this;
    let checkpoint = from;
    for (let atHead = false; !atHead;) {
      const read = await readAfter(database, checkpoint);
      // Effects that were written of the first entry may be those of another, which a snapshot has replaced since.
      const isResumed = checkpoint.revision === 0 && checkpoint.written > 0;
      if (read === 'diverged' || (isResumed && read.entries.some(isSnapshot))) {
        await startOver(database, checkpoint);
        return false;
      }
      for (const batch of batchesOf(read.entries, checkpoint)) {
        const { documents, reached } = batch;
        if (hasCopies && !(await writeCopies(database, checkpoint, batch))) return false;
        for (const [collection, some] of documents) await writeDocuments(database, collection, some);
        if (!(await advance(database, checkpoint, reached, name))) return false;
        checkpoint = reached;
      }
      atHead = read.atHead;
    }
    if (!checkpoint.hasLeftovers) return true;
    await deleteLeftovers(database, checkpoint.generation);
    return advance(database, checkpoint, { ...checkpoint, hasLeftovers: false }, name);
  }
}

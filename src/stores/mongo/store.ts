import { EMPTY_LOG, type Entry, type Position } from '../../policy/facts/entries';
import { CttmError } from '../../base/errors';
import { type Fact, PLATFORM } from '../../policy/facts/facts';
import type { MongooseConnection } from '../app-clients';
import type { CatalogCopies } from '../catalog-copies';
import { hasPartitions, startingFact } from '../format';
import { TornSnapshot } from '../torn-snapshot';
import type { Slice } from '../slice';
import type { HistoryQuery, LogRead, OnProgress, Records, Store } from '../store';
import { append } from './append';
import { mongoArchive } from './archive';
import { mongoBulletin } from './bulletin';
import { findCopies } from './catalog-copies';
import { readMeta, startOver } from './checkpoint';
import { type Hold, holdConnection } from './connection';
import { readCursor } from './copies';
import { Database } from './database';
import { failure, throwFailure } from './failures';
import { formatAfter, startingFormat } from './format';
import { history, lastCommit, readAfter } from './log';
import { readPartitions } from './partitions';
import { mongoRecords } from './records';
import { LATER_MS, CollectionWriter, SOON_MS } from './collection-writer';
import { readSnapshot } from './snapshot';
import { Staging } from './staging';

/** While the copies are rebuilt, each load reads the rest of the log. Past so many entries, one whole load is cheaper. */
const MOST_REPLAYED = 1_000;

/** A store in MongoDB. The log is the truth; the collections are a copy that is checked against it. */
class MongoStore implements Store {
  readonly records: Records;
  readonly bulletin: Store['bulletin'];
  readonly archive: Store['archive'];
  private readonly staging: Staging;
  private readonly collectionWriter: CollectionWriter;
  /** The generation of collections that was found not to match the log. */
  private spoiled: number | undefined;

  constructor(
    private readonly hold: Hold,
    private readonly database: Database,
    /** As it was at the last load. */
    private startingFormat: number,
    private readonly onError: (error: unknown) => void,
  ) {
    this.records = mongoRecords(database);
    this.bulletin = mongoBulletin(database);
    this.staging = new Staging(database);
    this.collectionWriter = new CollectionWriter(database, (cause) => {
      const message = "MongoDB's collections or indexes could not be brought up to date. No change is lost.";
      onError(new CttmError('unavailable', message, { cause }));
    });
    this.archive = mongoArchive(database, this.collectionWriter);
  }

  load(take: (fact: Fact) => void): Promise<Position> {
    return this.readFacts(take).catch(throwFailure);
  }

  readAfter(position: Position): Promise<LogRead | 'diverged'> {
    return this.readLog(position).catch(throwFailure);
  }

  loadPartitions(names: readonly string[]): Promise<Slice | undefined> {
    return this.readSlice(names).catch(throwFailure);
  }

  findCopies(copies: CatalogCopies): Promise<Position | undefined> {
    return findCopies(this.database, copies).catch(throwFailure);
  }

  buildPartitions(onProgress: OnProgress): Promise<void> {
    return this.awaitCopies(onProgress).catch(throwFailure);
  }

  private async readSlice(names: readonly string[], tries = 2): Promise<Slice | undefined> {
    const { database } = this;
    const isOpening = names.includes(PLATFORM);
    if (isOpening) this.startingFormat = await startingFormat(database, await readMeta(database));
    const cursor = await readCursor(database);
    if (!cursor || cursor.isRebuilding) {
      const last = await lastCommit(database);
      if (!hasPartitions(last ? formatAfter(last) : this.startingFormat)) return undefined;
      if ((last?.last ?? 0) - (cursor?.revision ?? 0) > MOST_REPLAYED) return undefined;
    }
    try {
      const starting = startingFact(this.startingFormat);
      const slice = await readPartitions(database, names, cursor, starting);
      if (starting && !slice?.has(PLATFORM, starting)) slice?.put(PLATFORM, starting);
      if (isOpening) this.collectionWriter.begin();
      return slice;
    } catch (error) {
      if (!(error instanceof TornSnapshot) || !cursor) throw error;
      // A rebuild may have begun under this read.
      if (tries > 1) return this.readSlice(names, tries - 1);
      this.onError(error);
      await startOver(database, cursor).catch(() => undefined);
      return undefined;
    }
  }

  /** The collection writer of any process makes them, by a rebuild from the log. */
  private async awaitCopies(onProgress: OnProgress): Promise<void> {
    const total = (await lastCommit(this.database))?.last ?? 0;
    const stalled = 'The store is upgraded, but sorting it by tenant has stalled. Upgrade again.';
    await this.collectionWriter.reach(total, stalled, onProgress);
  }

  private async readFacts(take: (fact: Fact) => void): Promise<Position> {
    const meta = await readMeta(this.database);
    this.startingFormat = await startingFormat(this.database, meta);
    const starting = startingFact(this.startingFormat);
    if (starting) take(starting);
    const fromLogAlone = meta.revision === 0 || meta.generation === this.spoiled;
    try {
      if (!fromLogAlone) await readSnapshot(this.database, meta, starting, take);
    } catch (error) {
      if (error instanceof TornSnapshot) {
        this.spoiled = meta.generation;
        this.onError(error);
        // A process that may only read still opens.
        await startOver(this.database, meta).catch(() => undefined);
      }
      throw error;
    }
    this.collectionWriter.begin();
    return fromLogAlone ? EMPTY_LOG : { revision: meta.revision, id: meta.id };
  }

  private async readLog(position: Position): Promise<LogRead | 'diverged'> {
    const read = await readAfter(this.database, position);
    // The empty log leads to every history, also to a restored one of another format.
    if (
      position.revision === 0 &&
      (await startingFormat(this.database, { startingFormat: this.startingFormat })) !== this.startingFormat
    )
      return 'diverged';
    // Their writer may have died before it brought the collections up to them.
    if (read !== 'diverged' && read.entries.length > 0) this.collectionWriter.catchUpIn(LATER_MS);
    return read;
  }

  async append(entries: Entry[]): Promise<boolean> {
    const isCommitted = await append(this.database, this.staging, entries, this.startingFormat);
    if (isCommitted) this.collectionWriter.catchUpIn(SOON_MS);
    return isCommitted;
  }

  fence(): Promise<void> {
    return this.database.fence().catch(throwFailure);
  }

  history(query: HistoryQuery): Promise<Entry[]> {
    return history(this.database, query).catch(throwFailure);
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.collectionWriter.close(), this.staging.discard()]);
    this.database.isClosed = true;
    await this.hold.release();
  }
}

export async function openMongoStore(
  source: string | MongooseConnection,
  prefix: string,
  onError: (error: unknown) => void,
): Promise<Store> {
  const hold = await holdConnection(source);
  const database = new Database(hold.connection, prefix);
  try {
    await database.requirePrimary();
    return new MongoStore(hold, database, await startingFormat(database, await readMeta(database)), onError);
  } catch (error) {
    await hold.release();
    throw failure(error, `The store cannot be opened: ${(error as Error).message}`);
  }
}

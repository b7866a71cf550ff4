import { setImmediate as pause } from 'node:timers/promises';
import type { Entry, Position } from '../../policy/facts/entries';
import type { Fact } from '../../policy/facts/facts';
import type { CatalogCopies } from '../catalog-copies';
import { cellRecords } from '../cell-records';
import type { Slice } from '../slice';
import type { HistoryQuery, LogRead, OnProgress, Records, Store } from '../store';
import { edgeRevision, embeddedArchive, readSnapshot } from './archive';
import { embeddedBulletin } from './bulletin';
import { findCopies } from './catalog-copies';
import { embeddedCells } from './cells';
import { readFact } from './facts';
import { type Folder, openFolder, type Tables } from './folder';
import { commit, readEntries, settle, storedEntry } from './log';
import { prepareFormat, readFormat, readMark } from './meta';
import { buildPartitions, readPartitions } from './partitions';
import { PART_LENGTH, sweepStaged, writeStaged } from './parts';

const ENTRIES_PER_READ = 1_000;

/** A store in a folder, on LMDB. Processes on one machine may share it. */
class EmbeddedStore implements Store {
  readonly records: Records;
  readonly bulletin = embeddedBulletin(() => this.tables);
  readonly archive = embeddedArchive(
    () => this.tables,
    () => this.settleAll(),
  );
  private isUntouched = true;
  private isClosed = false;
  /** Each keeps a transaction open while it pauses, so the folder must outlast them. */
  private readonly readings = new Set<Promise<unknown>>();
  private settling: Promise<void> = Promise.resolve();

  constructor(
    private folder: Folder,
    private readonly onError: (error: unknown) => void,
  ) {
    this.records = cellRecords(embeddedCells(() => this.tables));
  }

  private get tables(): Tables {
    return this.folder.tables;
  }

  async prepare(): Promise<void> {
    try {
      await this.tables.write(() => {
        prepareFormat(this.tables);
        sweepStaged(this.tables);
      });
    } catch (error) {
      // For a store that exists this was only tidying, so a full disk does not keep it from opening.
      if (!this.tables.meta.doesExist('format')) throw error;
      readFormat(this.tables);
      this.onError(error);
    }
  }

  async load(take: (fact: Fact) => void): Promise<Position> {
    const position = await this.readFacts(take);
    // The pages just read would count as this process's memory for as long as the file stays mapped.
    if (this.isUntouched) this.folder = await this.folder.reopen();
    this.isUntouched = false;
    return position;
  }

  async loadPartitions(names: readonly string[]): Promise<Slice | undefined> {
    const slice = await this.readWithPauses((tables) => readPartitions(tables, names));
    if (slice) this.isUntouched = false;
    return (await slice?.follow((position) => this.readAfter(position))) ? slice : undefined;
  }

  findCopies(copies: CatalogCopies): Promise<Position> {
    return this.readWithPauses((tables) => findCopies(tables, copies));
  }

  private async readWithPauses<T>(read: (tables: Tables) => Promise<T>): Promise<T> {
    if (this.isClosed) throw new Error('The store is closed.');
    const reading = read(this.tables);
    this.readings.add(reading);
    return reading.finally(() => this.readings.delete(reading));
  }

  buildPartitions(onProgress: OnProgress): Promise<void> {
    return buildPartitions(this.tables, onProgress);
  }

  private async readFacts(take: (fact: Fact) => void): Promise<Position> {
    const { root, facts } = this.tables;
    root.resetReadTxn();
    const transaction = root.useReadTransaction();
    try {
      const { revision, id } = readMark(this.tables, 'settled', { transaction });
      let length = 0;
      for (const { key, value } of facts.getRange({ transaction })) {
        take(readFact(key, value));
        if ((length += key.length + value.length) < 5 * PART_LENGTH) continue;
        length = 0;
        await pause();
      }
      return { revision, id };
    } finally {
      transaction.done();
    }
  }

  async readAfter({ revision, id }: Position): Promise<LogRead | 'diverged'> {
    this.tables.root.resetReadTxn();
    const head = readMark(this.tables, 'head');
    if (revision === head.revision && id === head.id) return { entries: [], atHead: true };
    const edge = edgeRevision(this.tables);
    if (revision === 0 && edge > 0) return { entries: [await readSnapshot(this.tables)], atHead: false };
    if (revision < edge || revision >= head.revision || storedEntry(this.tables, revision + 1).previous !== id)
      return 'diverged';
    const length = Math.min(head.revision - revision, ENTRIES_PER_READ);
    const entries = await readEntries(
      this.tables,
      Array.from({ length }, (_, at) => revision + 1 + at),
    );
    return { entries, atHead: revision + entries.length === head.revision };
  }

  async append(entries: Entry[]): Promise<boolean> {
    this.isUntouched = false;
    const state = await writeStaged(
      this.tables,
      entries,
      (partCounts) => commit(this.tables, entries, partCounts) && (settle(this.tables) ? 'settled' : 'unsettled'),
    );
    if (state === 'unsettled') this.settling = this.settling.then(() => this.settleAll()).catch(this.onError);
    return state !== false;
  }

  history({ tenants, after, before, limit }: HistoryQuery): Promise<Entry[]> {
    const { root, log, touched } = this.tables;
    root.resetReadTxn();
    const revisions = tenants
      ? tenants.flatMap((tenant) =>
          [...touched.getKeys({ start: [tenant, before - 1], end: [tenant, after], reverse: true, limit })].map(
            (key) => key[1],
          ),
        )
      : [...log.getKeys({ start: before - 1, end: after, reverse: true, limit })];
    return readEntries(this.tables, [...new Set(revisions)].sort((a, b) => b - a).slice(0, limit));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled([this.settling, ...this.readings]);
    await this.folder.release();
  }

  private async settleAll(): Promise<void> {
    while (!(await this.tables.write(() => settle(this.tables))));
  }
}

export async function openEmbeddedStore(path: string, onError: (error: unknown) => void): Promise<Store> {
  const store = new EmbeddedStore(await openFolder(path), onError);
  try {
    await store.prepare();
  } catch (error) {
    await store.close();
    throw error;
  }
  return store;
}

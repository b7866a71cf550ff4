import { setImmediate as pause } from 'node:timers/promises';
import type { Connection, mongo } from 'mongoose';
import { type Documents, SCHEMAS } from '../../../models';
import { CttmError } from '../../base/errors';
import { type Abortable, abortable } from './abortable';
import { BULK_MS, CALL_MS, within } from './deadline';

type Name = keyof Documents;

/** Decoding runs on the event loop, so no more documents than this are decoded at once. */
const SLICE = 1_000;

/** Whatever the URL or the app's connection says. */
const OPTIONS: mongo.CollectionOptions = {
  readPreference: 'primary',
  readConcern: { level: 'majority' },
  writeConcern: { w: 'majority', journal: true },
  ignoreUndefined: true,
  promoteValues: true,
  raw: false,
};

export function isDuplicateKey(error: unknown): boolean {
  return (error as { code?: unknown }).code === 11000;
}

/** Our collections on a connection. Every call is to the primary, with majority concern and a time-out. */
export class Database {
  isClosed = false;
  /** Known to be no replica set, so that there is no primary to ask about. */
  private hasNoMembers = false;

  constructor(
    private readonly connection: Connection,
    private readonly prefix: string,
  ) {}

  async call<N extends Name, T>(
    name: N,
    operation: (collection: Abortable<Documents[N]>) => Promise<T>,
    timeoutMS = CALL_MS,
  ): Promise<T> {
    const controller = new AbortController();
    return within(operation(this.collection(name, timeoutMS, controller.signal)), timeoutMS, controller);
  }

  /** What a query finds, a slice at a time. The time-out is for each batch. */
  async *scan<N extends Name>(
    name: N,
    filter: mongo.Filter<Documents[N]>,
    { slice = SLICE, timeoutMS = CALL_MS, ...options }: mongo.FindOptions & { slice?: number },
  ): AsyncGenerator<Documents[N][]> {
    const controller = new AbortController();
    const cursor = this.collection(name, timeoutMS, controller.signal).find(filter, {
      ...options,
      timeoutMS,
      timeoutMode: 'iteration',
    });
    try {
      while (await within(cursor.hasNext(), timeoutMS, controller)) {
        this.requireOpen();
        yield cursor.readBufferedDocuments(slice) as Documents[N][];
        if (cursor.bufferedCount() > 0) await pause();
      }
    } finally {
      cursor.close().catch(() => undefined);
    }
  }

  /** Call it before a read that must not be behind. With `directConnection`, the driver reads from a secondary too. */
  async requirePrimary(): Promise<void> {
    if (this.hasNoMembers) return;
    const { isWritablePrimary, setName, lastWrite } = await this.hello();
    if (isWritablePrimary !== true) {
      throw new CttmError(
        'unavailable',
        'The store is a MongoDB server that is not the primary, and may be behind. Name the replica set in the URL, in place of directConnection.',
      );
    }
    this.hasNoMembers = setName === undefined && !this.connection.getClient().options.directConnection;
    // Until a new primary has committed a write of its own term, its majority reads may lack the last term's.
    if (lastWrite?.opTime && String(lastWrite.majorityOpTime?.t) !== String(lastWrite.opTime.t)) await this.fence();
  }

  /** Whether it is one server, and neither a replica set nor a sharded cluster. */
  async isStandalone(): Promise<boolean> {
    const { setName, msg } = await this.hello();
    return setName === undefined && msg !== 'isdbgrid';
  }

  /** A deposed primary still answers reads, but cannot get a majority for a write. */
  async fence(): Promise<void> {
    await this.call('meta', (meta) => meta.updateOne({ _id: 'store' }, { $inc: { fences: 1 } }));
  }

  /** They serve speed and operators; no guarantee rests on one. */
  async createIndexes(): Promise<void> {
    for (const name of Object.keys(SCHEMAS) as Name[]) {
      const indexes = SCHEMAS[name].indexes().map(([key, options]) => ({ ...options, key }) as mongo.IndexDescription);
      if (indexes.length > 0) await this.call(name, (collection) => collection.createIndexes(indexes), BULK_MS);
    }
  }

  private hello(): Promise<mongo.Document> {
    const controller = new AbortController();
    const asking = this.db.command({ hello: 1 }, { timeoutMS: CALL_MS, signal: controller.signal });
    return within(asking, CALL_MS, controller);
  }

  private collection<N extends Name>(name: N, timeoutMS: number, signal: AbortSignal): Abortable<Documents[N]> {
    return abortable(this.db.collection<Documents[N]>(`${this.prefix}_${name}`, { ...OPTIONS, timeoutMS }), signal);
  }

  /** Looked up each time, since an app that reconnects has a new one. */
  private get db(): mongo.Db {
    this.requireOpen();
    const { db } = this.connection;
    if (!db) throw new Error('The mongoose connection is not open.');
    return db;
  }

  private requireOpen(): void {
    if (this.isClosed) throw new Error('The store is closed.');
  }
}

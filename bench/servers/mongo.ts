import { randomUUID } from 'node:crypto';
import { mongo } from 'mongoose';
import { mongod } from './mongod';
import { ServerProcess } from './process';

const givenUrl = process.env.MONGODB_URL || undefined;

/** The server at MONGODB_URL, else a mongod of our own. */
export class MongoServer extends ServerProcess {
  /** Only our own can be stopped. */
  static readonly isOurs = !givenUrl;

  private readonly made: string[] = [];

  constructor() {
    super(() => mongod());
  }

  override async start(): Promise<void> {
    if (MongoServer.isOurs) await super.start();
  }

  /** The URL of a database that nothing has used. */
  freshUrl(): string {
    const [, server, options = ''] = /^(.*?\/\/[^/?]*)[^?]*(\?.*)?$/.exec(
      givenUrl ?? `mongodb://127.0.0.1:${this.port}`,
    )!;
    this.made.push(`${server}/cttm_test_${randomUUID().slice(0, 8)}${options}`);
    return this.made.at(-1)!;
  }

  override async remove(): Promise<void> {
    if (!MongoServer.isOurs) for (const url of this.made.splice(0)) await withDatabase(url, (db) => db.dropDatabase());
    await super.remove();
  }
}

/** Looks at a database, or meddles with it, as an operator would. */
export async function withDatabase<T>(url: string, task: (db: mongo.Db) => Promise<T>): Promise<T> {
  const client = await mongo.MongoClient.connect(url);
  try {
    return await task(client.db());
  } finally {
    await client.close();
  }
}

/** Whether the collections show the whole log. */
export function isSettled(url: string): Promise<boolean> {
  return withDatabase(url, async (db) => {
    const meta = await db.collection('cttm_meta').findOne();
    const head = await db.collection('cttm_log').findOne({}, { sort: { last: -1 } });
    return meta?.id === (head?.lastId ?? '') && meta?.hasLeftovers === false;
  });
}

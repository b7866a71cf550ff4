import type { mongo } from 'mongoose';
import type { RecordDocument } from '../../../models/records';
import { hashOfKey } from '../record-keys';
import type { Records } from '../store';
import type { Abortable } from './abortable';
import { type Database, isDuplicateKey } from './database';
import { failure, throwFailure } from './failures';

type Operation<T> = (records: Abortable<RecordDocument>) => Promise<T>;

const live = (key: string): mongo.Filter<RecordDocument> => ({ _id: hashOfKey(key), expiresAt: { $gt: new Date() } });
const lasting = (value: string, ttlMs: number): Omit<RecordDocument, '_id'> => ({
  value,
  expiresAt: new Date(Date.now() + ttlMs),
});

const ADD_ONE = [{ $set: { value: { $toString: { $add: [{ $toLong: '$value' }, 1] } } } }];

export function mongoRecords(database: Database): Records {
  /** Of two upserts at the same moment, one may meet the other's new document. */
  async function send<T>(operation: Operation<T>, onDuplicate = () => database.call('records', operation)): Promise<T> {
    try {
      return await database.call('records', operation).catch((error: unknown) => {
        if (isDuplicateKey(error)) return onDuplicate();
        throw error;
      });
    } catch (cause) {
      throw failure(cause, 'MongoDB cannot be reached. Try again shortly.');
    }
  }

  function add(key: string, value: string, ttlMs: number): Promise<boolean> {
    const expired = { _id: hashOfKey(key), expiresAt: { $lte: new Date() } };
    return send(
      (records) => records.replaceOne(expired, lasting(value, ttlMs), { upsert: true }).then(() => true),
      async () => false,
    );
  }

  return {
    async get(key) {
      // A secondary may still hold a session that has ended.
      await database.requirePrimary().catch(throwFailure);
      return (await send((records) => records.findOne(live(key))))?.value;
    },
    async set(key, value, ttlMs) {
      await send((records) => records.replaceOne({ _id: hashOfKey(key) }, lasting(value, ttlMs), { upsert: true }));
    },
    add,
    replace: async (key, value, ttlMs) =>
      (await send((records) => records.replaceOne(live(key), lasting(value, ttlMs)))).matchedCount === 1,
    take: async (key) => (await send((records) => records.findOneAndDelete(live(key))))?.value,
    async increment(key, ttlMs) {
      for (;;) {
        const counter = await send((records) =>
          records.findOneAndUpdate(live(key), ADD_ONE, { returnDocument: 'after' }),
        );
        if (counter) return Number(counter.value);
        if (await add(key, '1', ttlMs)) return 1;
      }
    },
  };
}

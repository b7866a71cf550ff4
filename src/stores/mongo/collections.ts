import type { mongo } from 'mongoose';
import type { FactCollection, FactDocument } from '../../../models/facts';
import type { Checkpoint } from '../../../models/meta';
import { entryOf } from '../../base/collections';
import type { Entry } from '../../policy/facts/entries';
import { type Effect, factIn } from '../../policy/facts/facts';
import { withEffect } from './checksum';
import { type Database, isDuplicateKey } from './database';
import { collectionOf, documentOf, FACT_COLLECTIONS } from './documents';
import { BULK_MS } from './deadline';

/** Encoding runs on the event loop, so a batch is small: in documents, and in UTF-16 units of JSON. */
const BATCH = 500;
const BATCH_LENGTH = 500_000;

/** The collections whose documents have a generation and a revision. */
type Versioned = FactCollection | 'copies' | 'checksums';

export interface Batch {
  /** Each with its entry's revision, and its number there from 1. */
  effects: { effect: Effect; revision: number; written: number }[];
  documents: Map<FactCollection, FactDocument[]>;
  /** Where the checkpoint may go once they are written. */
  reached: Checkpoint;
}

/** The writes that take the collections through the entries after a checkpoint. */
export function* batchesOf(entries: readonly Entry[], from: Checkpoint): Generator<Batch> {
  const reached = { ...from };
  let documents: Batch['documents'] = new Map();
  let taken: Batch['effects'] = [];
  let length = 0;
  for (const { revision, id, effects } of entries) {
    for (const effect of effects.slice(reached.written)) {
      if (taken.length === BATCH || length > BATCH_LENGTH) {
        yield { effects: taken, documents, reached: { ...reached } };
        [documents, taken, length] = [new Map(), [], 0];
      }
      length += JSON.stringify(effect).length;
      entryOf(documents, collectionOf(factIn(effect)), () => []).push(documentOf(effect, from.generation, revision));
      taken.push({ effect, revision, written: ++reached.written });
      reached.writtenChecksum = withEffect(reached.writtenChecksum, effect);
    }
    Object.assign(reached, { revision, id, written: 0, checksum: reached.writtenChecksum });
  }
  if (entries.length > 0) yield { effects: taken, documents, reached };
}

/** The condition is in the update, not the filter, where a newer document would make the upsert fail. */
function overOlder(document: FactDocument): mongo.AnyBulkWriteOperation<FactDocument> {
  const { _id, generation, revision, written } = document;
  const isAsLate =
    written === undefined
      ? { $gte: ['$revision', revision] }
      : {
          $gte: [
            ['$revision', '$written'],
            [revision, written],
          ],
        };
  const isNewer = {
    $or: [{ $gt: ['$generation', generation] }, { $and: [{ $eq: ['$generation', generation] }, isAsLate] }],
  };
  const update = [{ $replaceRoot: { newRoot: { $cond: [isNewer, '$$ROOT', { $literal: document }] } } }];
  return { updateOne: { filter: { _id }, update, upsert: true } };
}

/** Gives back those whose id is taken. */
async function insertNew(
  database: Database,
  name: FactCollection | 'copies',
  documents: FactDocument[],
): Promise<FactDocument[]> {
  if (documents.length === 0) return [];
  try {
    await database.call(name, (collection) => collection.insertMany(documents, { ordered: false }), BULK_MS);
    return [];
  } catch (error) {
    const { writeErrors = [], result } = error as Partial<mongo.MongoBulkWriteError>;
    const failures = [writeErrors].flat() as mongo.WriteError[];
    if (failures.length === 0 || !failures.every(isDuplicateKey) || result?.getWriteConcernError()) throw error;
    return failures.map(({ index }) => documents[index] as FactDocument);
  }
}

/** Writes each document unless a newer one is there, so a slow writer cannot bring a revoked grant back. */
export async function writeDocuments(
  database: Database,
  name: FactCollection | 'copies',
  documents: FactDocument[],
): Promise<void> {
  // Most facts are new, and an insert is the cheapest write.
  const taken = await insertNew(
    database,
    name,
    documents.filter(({ deleted }) => !deleted),
  );
  await writeOverOlder(database, name, [...taken, ...documents.filter(({ deleted }) => deleted)]);
}

export async function writeOverOlder(database: Database, name: Versioned, documents: FactDocument[]): Promise<void> {
  if (documents.length === 0) return;
  const updates = documents.map(overOlder);
  await database.call(name as FactCollection, (all) => all.bulkWrite(updates, { ordered: false }), BULK_MS);
}

/** Deletes what a rebuild has not written over. */
export async function deleteLeftovers(database: Database, generation: number): Promise<void> {
  const older = { generation: { $not: { $gte: generation } } };
  for (const name of [...FACT_COLLECTIONS, 'copies', 'checksums'] as FactCollection[]) {
    for await (const found of database.scan(name, older, { projection: { _id: 1 }, timeoutMS: BULK_MS })) {
      const filter = { _id: { $in: found.map(({ _id }) => _id) }, ...older };
      await database.call(name, (collection) => collection.deleteMany(filter), BULK_MS);
    }
  }
}

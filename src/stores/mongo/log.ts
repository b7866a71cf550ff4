import type { mongo } from 'mongoose';
import type { LogDocument, StoredEntry } from '../../../models/log';
import { EMPTY_LOG, type Entry, type Position } from '../../policy/facts/entries';
import { requireKnownFormat } from '../format';
import type { HistoryQuery, LogRead } from '../store';
import type { Database } from './database';
import { isTripwire } from './format';
import { damaged, wholeEntry } from './parts';

const COMMITS_PER_READ = 500;
const EFFECTS_PER_READ = 10_000;

export function lastCommit(database: Database): Promise<LogDocument | null> {
  return database.call('log', (log) => log.findOne({}, { sort: { last: -1 }, projection: { entries: 0 } }));
}

async function headOf(database: Database): Promise<Position> {
  const head = await lastCommit(database);
  return head ? { revision: head.last, id: head.lastId } : EMPTY_LOG;
}

/** The first commit that ends at this revision or later. */
export function commitReaching(
  database: Database,
  revision: number,
  projection: mongo.Document = { entries: 0 },
): Promise<LogDocument | null> {
  return database.call('log', (log) => log.findOne({ last: { $gte: revision } }, { sort: { last: 1 }, projection }));
}

export async function holds(database: Database, { revision, id }: Position): Promise<boolean> {
  if (revision === 0) return id === EMPTY_LOG.id;
  const commit = await commitReaching(database, revision, { 'entries.revision': 1, 'entries.id': 1 });
  return commit?.entries.some((entry) => entry.revision === revision && entry.id === id) ?? false;
}

async function* storedEntries(
  database: Database,
  filter: mongo.Filter<LogDocument>,
  options: Pick<mongo.FindOptions, 'sort' | 'limit'>,
): AsyncGenerator<StoredEntry[]> {
  for await (const commits of database.scan('log', filter, { ...options, batchSize: 100, slice: 2 })) {
    for (const { format, entries } of commits) {
      requireKnownFormat(format);
      yield entries.filter((entry) => !isTripwire(entry));
    }
  }
}

/** Gives nothing if no entry follows from the position, though it is not the head. */
async function follow(database: Database, position: Position): Promise<LogRead | undefined> {
  await database.requirePrimary();
  const head = await headOf(database);
  if (head.revision === position.revision && head.id === position.id) return { entries: [], atHead: true };

  const entries: Entry[] = [];
  let size = 0;
  const later = { last: { $gt: position.revision } };
  reading: for await (const commit of storedEntries(database, later, { sort: { last: 1 }, limit: COMMITS_PER_READ })) {
    for (const stored of commit.filter(({ revision }) => revision > position.revision)) {
      const previous = entries.at(-1) ?? position;
      if (stored.revision !== previous.revision + 1 || stored.previous !== previous.id) break reading;
      const entry = await wholeEntry(database, stored);
      entries.push(entry);
      if ((size += entry.effects.length) > EFFECTS_PER_READ) break reading;
    }
  }
  const last = entries.at(-1);
  return last && { entries, atHead: last.revision >= head.revision };
}

export async function readAfter(database: Database, position: Position): Promise<LogRead | 'diverged'> {
  const read = await follow(database, position);
  if (read) return read;
  // Around a failover a primary may show less than was committed. To reload from that would undo revocations.
  await database.fence();
  const again = await follow(database, position);
  if (again) return again;
  if (await holds(database, position)) throw damaged(`its log breaks off after revision ${position.revision}`);
  return 'diverged';
}

export async function history(database: Database, { tenants, after, before, limit }: HistoryQuery): Promise<Entry[]> {
  const oldest = await commitReaching(database, after + 1);
  if (!oldest || limit < 1) return [];
  const filter = { _id: { $gte: oldest._id, $lt: before }, ...(tenants && { 'entries.tenants': { $in: tenants } }) };
  const wanted = tenants && new Set(tenants);

  const entries: Entry[] = [];
  let size = 0;
  // The commits at the two ends may hold nothing that is asked for.
  for await (const commit of storedEntries(database, filter, { sort: { _id: -1 }, limit: limit + 2 })) {
    for (const stored of commit.toReversed()) {
      if (stored.revision <= after || stored.revision >= before) continue;
      if (wanted && !stored.tenants.some((tenant) => wanted.has(tenant))) continue;
      const entry = await wholeEntry(database, stored);
      if (entries.push(entry) === limit || (size += entry.effects.length) > EFFECTS_PER_READ) return entries;
    }
  }
  return entries;
}

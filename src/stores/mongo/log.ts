import type { mongo } from 'mongoose';
import type { LogDocument, StoredEntry } from '../../../models/log';
import { EMPTY_LOG, type Entry, type Position } from '../../policy/facts/entries';
import { isSnapshot } from '../archive';
import { requireKnownFormat } from '../format';
import type { HistoryQuery, LogRead } from '../store';
import type { Database } from './database';
import { formatAfter, isTripwire } from './format';
import { damaged, isDamage, wholeEntry } from './parts';

const COMMITS_PER_READ = 500;
const EFFECTS_PER_READ = 10_000;

export function lastCommit(database: Database): Promise<LogDocument | null> {
  return database.call('log', (log) => log.findOne({}, { sort: { last: -1 }, projection: { entries: 0 } }));
}

/** Without its effects. */
export function firstCommit(database: Database): Promise<LogDocument | null> {
  return database.call('log', (log) =>
    log.findOne({ _id: 1 }, { projection: { 'entries.effects': 0, 'entries.tenants': 0 } }),
  );
}

export async function snapshotCommit(database: Database): Promise<LogDocument | undefined> {
  const first = await firstCommit(database);
  return first?.entries.some(isSnapshot) ? first : undefined;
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
    for (const commit of commits) {
      requireKnownFormat(formatAfter(commit));
      yield commit.entries.filter((entry) => !isTripwire(entry));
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
  // Until they are swept, the commits that a snapshot stands for would come before it.
  const isArchived = position.revision === 0 && (await snapshotCommit(database));
  const later = isArchived ? { _id: 1 } : { last: { $gt: position.revision } };
  reading: for await (const commit of storedEntries(database, later, { sort: { last: 1 }, limit: COMMITS_PER_READ })) {
    for (const stored of commit.filter(({ revision }) => revision > position.revision)) {
      const previous = entries.at(-1) ?? position;
      const isNext = stored.revision === previous.revision + 1 || isSnapshot(stored);
      if (!isNext || stored.previous !== previous.id) break reading;
      const entry = await wholeEntry(database, stored);
      entries.push(entry);
      if ((size += entry.effects.length) > EFFECTS_PER_READ) break reading;
    }
  }
  const last = entries.at(-1);
  return last && { entries, atHead: last.revision >= head.revision };
}

export async function readAfter(database: Database, position: Position): Promise<LogRead | 'diverged'> {
  const isBehindEdge = async (): Promise<boolean> =>
    position.revision > 0 && position.revision < ((await snapshotCommit(database))?.last ?? 0);
  const read = await follow(database, position).catch(async (error: unknown) => {
    // The parts of archived entries go first.
    if (!isDamage(error) || !(await isBehindEdge())) throw error;
    return undefined;
  });
  if (read) return read;
  if (await isBehindEdge()) return 'diverged';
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
  // The commits at the two ends, and a snapshot, may hold nothing that is asked for.
  for await (const commit of storedEntries(database, filter, { sort: { _id: -1 }, limit: limit + 3 })) {
    for (const stored of commit.toReversed()) {
      if (stored.revision <= after || stored.revision >= before || isSnapshot(stored)) continue;
      if (wanted && !stored.tenants.some((tenant) => wanted.has(tenant))) continue;
      const entry = await wholeEntry(database, stored);
      if (entries.push(entry) === limit || (size += entry.effects.length) > EFFECTS_PER_READ) return entries;
    }
  }
  return entries;
}

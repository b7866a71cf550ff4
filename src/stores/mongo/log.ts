import type { mongo } from 'mongoose';
import type { LogDocument, StoredEntry } from '../../../models/log';
import { EMPTY_LOG, type Entry, type Position } from '../../policy/facts/entries';
import { type Edge, isSnapshot } from '../archive';
import { requireKnownFormat } from '../format';
import type { HistoryQuery, LogRead } from '../store';
import type { Database } from './database';
import { edgeOf, liveAt } from './edge';
import { formatAfter, isTripwire } from './format';
import { damaged, isDamage, wholeEntry } from './parts';

const COMMITS_PER_READ = 500;
const EFFECTS_PER_READ = 10_000;

function lastOf(database: Database, filter: mongo.Filter<LogDocument>): Promise<LogDocument | null> {
  return database.call('log', (log) => log.findOne(filter, { sort: { last: -1 }, projection: { entries: 0 } }));
}

export async function lastCommit(database: Database): Promise<LogDocument | null> {
  return lastOf(database, liveAt(await edgeOf(database)));
}

/** Without its effects. */
export function firstCommit(database: Database): Promise<LogDocument | null> {
  return database.call('log', (log) =>
    log.findOne({ _id: 1 }, { projection: { 'entries.effects': 0, 'entries.tenants': 0 } }),
  );
}

const endOf = (commit: LogDocument | null): Position =>
  commit ? { revision: commit.last, id: commit.lastId } : EMPTY_LOG;

/** It asks by id too, so a stray that ends at the same revision is not taken for it. */
export function commitEndingAt(database: Database, { revision, id }: Position): Promise<LogDocument | null> {
  return database.call('log', (log) => log.findOne({ last: revision, lastId: id }, { projection: { entries: 0 } }));
}

/** The first commit that ends at this revision or later. */
function commitReaching(
  database: Database,
  revision: number,
  edge: Edge | undefined,
  projection: mongo.Document = { entries: 0 },
): Promise<LogDocument | null> {
  // Spares a walk over all that is not yet swept.
  const filter = { last: { $gte: Math.max(revision, edge?.revision ?? 0) }, ...liveAt(edge) };
  return database.call('log', (log) => log.findOne(filter, { sort: { last: 1 }, projection }));
}

export async function holds(database: Database, { revision, id }: Position): Promise<boolean> {
  if (revision === 0) return id === EMPTY_LOG.id;
  const commit = await commitReaching(database, revision, await edgeOf(database), {
    'entries.revision': 1,
    'entries.id': 1,
  });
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

const isAt = (one: Position, other: Position): boolean => one.revision === other.revision && one.id === other.id;

const isBehind = ({ revision }: Position, edge: Edge | undefined): boolean =>
  revision > 0 && revision < (edge?.revision ?? 0);

/** Gives nothing if no entry follows from the position, though it is not the head. */
async function follow(database: Database, position: Position): Promise<LogRead | undefined> {
  await database.requirePrimary();
  const [last, nothingNew] = [await lastOf(database, {}), { entries: [], atHead: true }];
  if (isAt(position, endOf(last))) return nothingNew;
  const edge = await edgeOf(database);
  if (isBehind(position, edge)) return undefined;
  const mayBeStray = edge && last && last._id <= edge.revision;
  const head = endOf(mayBeStray ? await lastOf(database, liveAt(edge)) : last);
  if (isAt(position, head)) return nothingNew;

  const entries = await entriesAfter(database, position, edge);
  // If the log was archived past this position meanwhile, they may be a stray's.
  const later = await edgeOf(database);
  if (later && later.id !== edge?.id && position.revision < later.revision) return follow(database, position);
  const reached = entries.at(-1);
  return reached && { entries, atHead: reached.revision >= head.revision };
}

async function entriesAfter(database: Database, position: Position, edge: Edge | undefined): Promise<Entry[]> {
  const entries: Entry[] = [];
  let size = 0;
  const later = position.revision === 0 && edge ? { _id: 1 } : { last: { $gt: position.revision }, ...liveAt(edge) };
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
  return entries;
}

export async function readAfter(database: Database, position: Position): Promise<LogRead | 'diverged'> {
  const isBehindEdge = async (): Promise<boolean> => isBehind(position, await edgeOf(database));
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
  const edge = await edgeOf(database);
  const oldest = await commitReaching(database, after + 1, edge);
  if (!oldest || limit < 1) return [];
  const filter = {
    _id: { $gte: oldest._id, $lt: before },
    ...liveAt(edge),
    ...(tenants && { 'entries.tenants': { $in: tenants } }),
  };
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

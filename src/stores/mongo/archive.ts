import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { LogDocument, StoredEntry } from '../../../models/log';
import type { Entry, Position } from '../../policy/facts/entries';
import { type Archive, type Edge, isSnapshot } from '../archive';
import { readMeta } from './checkpoint';
import type { Database } from './database';
import { BULK_MS } from './deadline';
import { throwFailure } from './failures';
import { formatAfter, tripwireBefore } from './format';
import { commitReaching, firstCommit, snapshotCommit } from './log';
import { partId, textsOf } from './parts';
import { SOON_MS } from './settler';

// The snapshot takes the place of the first commit, in one write. So it is in every backup of the log,
// and a writer that still takes the log for empty collides with it.

const COMMITS_AT_ONCE = 500;
const SETTLING_MS = 10_000;
/** A process of this format reads snapshots, and takes the first entry of their commit for one. */
const FIRST_WITH_SNAPSHOTS = 2;

async function deleteParts(database: Database, entries: readonly StoredEntry[]): Promise<void> {
  for (const { id, partsId = id, parts = 0 } of entries) {
    const ids = Array.from({ length: parts }, (_, part) => partId(partsId, part));
    if (parts > 0) await database.call('parts', (all) => all.deleteMany({ _id: { $in: ids } }), BULK_MS);
  }
}

async function edgeOf(database: Database): Promise<Edge | undefined> {
  const commit = await snapshotCommit(database);
  return commit && { revision: commit.last, id: commit.lastId, at: (commit.entries.at(-1) as StoredEntry).at };
}

async function lastBefore(database: Database, time: number): Promise<Position | undefined> {
  const later = { last: { $gt: (await edgeOf(database))?.revision ?? 0 } };
  const options = {
    sort: { last: 1 },
    projection: { last: 1, lastId: 1, 'entries.at': 1 },
    timeoutMS: BULK_MS,
  } as const;
  let found: Position | undefined;
  for await (const commits of database.scan('log', later, options)) {
    for (const { last, lastId, entries } of commits) {
      if (entries.some(({ at }) => at >= time)) return found;
      found = { revision: last, id: lastId };
    }
  }
  return found;
}

/** Collections that have not passed the edge are rebuilt from the snapshot, which a short wait spares them. */
async function letSettle(database: Database, revision: number): Promise<void> {
  const deadline = performance.now() + SETTLING_MS;
  while ((await readMeta(database)).revision < revision && performance.now() < deadline) await sleep(SOON_MS);
}

async function cut(database: Database, { effects, ...snapshot }: Entry, earlier: Edge | undefined): Promise<boolean> {
  await letSettle(database, snapshot.revision);
  const [first, last] = [await firstCommit(database), await commitReaching(database, snapshot.revision)];
  const isExpected = first && (first.entries.some(isSnapshot) ? first.lastId : undefined) === earlier?.id;
  if (!isExpected || last?.lastId !== snapshot.id) return false;

  const stored = { ...snapshot, partsId: partId(snapshot.id, randomUUID()), parts: 0 };
  for (const { text } of textsOf(effects)) {
    const _id = partId(stored.partsId, stored.parts++);
    await database.call('parts', (parts) =>
      parts.replaceOne({ _id }, { writtenAt: new Date(), text }, { upsert: true }),
    );
  }
  const [format, nextFormat] = [first.format, formatAfter(last)];
  const commit: Omit<LogDocument, '_id'> = {
    last: last.last,
    lastId: last.lastId,
    format,
    nextFormat,
    entries: [stored],
  };
  // The snapshot stands for an upgrade too, so it must stop those whom that would have stopped.
  if (nextFormat > Math.max(format, FIRST_WITH_SNAPSHOTS)) {
    commit.entries.unshift(tripwireBefore({ ...stored, revision: 1 }, nextFormat));
  }
  const unchanged = {
    _id: 1,
    lastId: first.lastId,
    'entries.partsId': first.entries.at(-1)?.partsId ?? { $exists: false },
  };
  const { matchedCount } = await database.call('log', (log) => log.replaceOne(unchanged, commit));
  // A write that was sent twice matches nothing the second time, and its parts must not go.
  const isOurs = matchedCount === 1 || (await firstCommit(database))?.entries.at(-1)?.partsId === stored.partsId;
  await deleteParts(database, isOurs ? first.entries : [stored]);
  return isOurs;
}

async function sweep(database: Database): Promise<void> {
  const archived = { _id: { $gt: 1, $lte: (await edgeOf(database))?.revision ?? 0 } };
  const options = {
    sort: { _id: 1 },
    limit: COMMITS_AT_ONCE,
    projection: { 'entries.id': 1, 'entries.parts': 1 },
  } as const;
  for (;;) {
    const commits = await database.call('log', (log) => log.find(archived, options).toArray(), BULK_MS);
    const last = commits.at(-1);
    if (!last) return;
    await deleteParts(
      database,
      commits.flatMap(({ entries }) => entries),
    );
    await database.call('log', (log) => log.deleteMany({ _id: { $gt: 1, $lte: last._id } }), BULK_MS);
  }
}

export function mongoArchive(database: Database): Archive {
  return {
    edge: () => edgeOf(database).catch(throwFailure),
    lastBefore: (time) => lastBefore(database, time).catch(throwFailure),
    cut: (snapshot, earlier) => cut(database, snapshot, earlier).catch(throwFailure),
    sweep: () => sweep(database).catch(throwFailure),
  };
}

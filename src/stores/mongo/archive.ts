import { randomUUID } from 'node:crypto';
import type { LogDocument, StoredEntry } from '../../../models/log';
import type { Entry } from '../../policy/facts/entries';
import { type Archive, type CutPoint, type Edge, isSnapshot } from '../archive';
import type { Database } from './database';
import { BULK_MS } from './deadline';
import { archivedAt, edgeOf, liveAt } from './edge';
import { throwFailure } from './failures';
import { formatAfter, tripwireBefore } from './format';
import { commitEndingAt, firstCommit } from './log';
import { partId, textsOf } from './parts';
import type { CollectionWriter } from './collection-writer';

// The snapshot takes the place of the first commit, in one write. So it is in every backup of the log,
// and a writer that still takes the log for empty collides with it.

const COMMITS_AT_ONCE = 500;
/** A process of this format reads snapshots, and takes the first entry of their commit for one. */
const FIRST_WITH_SNAPSHOTS = 2;

async function deleteParts(database: Database, entries: readonly StoredEntry[]): Promise<void> {
  for (const { id, partsId = id, parts = 0 } of entries) {
    const ids = Array.from({ length: parts }, (_, part) => partId(partsId, part));
    if (parts > 0) await database.call('parts', (all) => all.deleteMany({ _id: { $in: ids } }), BULK_MS);
  }
}

async function* cutPoints(database: Database): AsyncIterable<CutPoint> {
  const edge = await edgeOf(database).catch(throwFailure);
  const later = { last: { $gt: edge?.revision ?? 0 }, ...liveAt(edge) };
  const options = {
    sort: { last: 1 },
    projection: { last: 1, lastId: 1, 'entries.at': 1 },
    timeoutMS: BULK_MS,
  } as const;
  for await (const commits of database.scan('log', later, options)) {
    for (const { last, lastId, entries } of commits) {
      yield { revision: last, id: lastId, at: entries.reduce((latest, { at }) => (at > latest ? at : latest), 0) };
    }
  }
}

async function cut(database: Database, { effects, ...snapshot }: Entry, earlier: Edge | undefined): Promise<boolean> {
  const [first, last] = [await firstCommit(database), await commitEndingAt(database, snapshot)];
  const isExpected = first && (first.entries.some(isSnapshot) ? first.lastId : undefined) === earlier?.id;
  if (!isExpected || !last) return false;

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

/** A stray's parts are not its own to take along: a later try of the same change may have committed them. */
function isStray({ last, lastId }: LogDocument, nextOnes: Map<number, LogDocument>, edge: Edge): boolean {
  if (last === edge.revision) return lastId !== edge.id;
  return nextOnes.get(last + 1)?.entries[0]?.previous !== lastId;
}

async function sweep(database: Database): Promise<void> {
  const edge = await edgeOf(database);
  if (!edge) return;
  const options = {
    sort: { _id: 1 },
    limit: COMMITS_AT_ONCE,
    projection: { last: 1, lastId: 1, 'entries.id': 1, 'entries.previous': 1, 'entries.parts': 1 },
  } as const;
  for (;;) {
    const found = await database.call('log', (log) => log.find(archivedAt(edge), options).toArray(), BULK_MS);
    // The last of a full batch waits for the next, which has its successor.
    const commits = found.length === COMMITS_AT_ONCE ? found.slice(0, -1) : found;
    const last = commits.at(-1);
    if (!last) return;
    const byId = new Map(found.map((commit) => [commit._id, commit]));
    for (const commit of commits) if (!isStray(commit, byId, edge)) await deleteParts(database, commit.entries);
    await database.call('log', (log) => log.deleteMany({ _id: { $gt: 1, $lte: last._id } }), BULK_MS);
  }
}

export function mongoArchive(database: Database, collectionWriter: CollectionWriter): Archive {
  return {
    edge: () => edgeOf(database).catch(throwFailure),
    cutPoints: () => cutPoints(database),
    async cut(snapshot, earlier) {
      // Copies that were left behind the edge would be rebuilt, and until then no tenant could be loaded on demand.
      const stalled =
        "MongoDB's collections are behind the log and do not move, so nothing was removed. Archive again, to another file.";
      await collectionWriter.reach(snapshot.revision, stalled).catch(throwFailure);
      return cut(database, snapshot, earlier).catch(throwFailure);
    },
    sweep: () => sweep(database).catch(throwFailure),
  };
}

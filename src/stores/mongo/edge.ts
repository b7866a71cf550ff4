import type { mongo } from 'mongoose';
import type { LogDocument, StoredEntry } from '../../../models/log';
import { type Edge, SNAPSHOT } from '../archive';
import type { Database } from './database';

// No commit between the first and the edge counts. It is either archived and not yet swept, or a stray: an
// insert that lost its race, and was held up until the winner was swept and nothing collided with it.

export async function edgeOf(database: Database): Promise<Edge | undefined> {
  const projection = { last: 1, lastId: 1, 'entries.at': 1 };
  const commit = await database.call('log', (log) =>
    log.findOne({ _id: 1, 'entries.action': SNAPSHOT }, { projection }),
  );
  if (!commit) return undefined;
  return { revision: commit.last, id: commit.lastId, at: (commit.entries.at(-1) as StoredEntry).at };
}

/** Matches the commits that do not count. */
export const archivedAt = ({ revision }: Edge): mongo.Filter<LogDocument> => ({ _id: { $gt: 1, $lte: revision } });

/** Matches the commits that count. */
export const liveAt = (edge: Edge | undefined): mongo.Filter<LogDocument> => (edge ? { $nor: [archivedAt(edge)] } : {});

/** Deletes the strays that reach the edge. A process of format 2 that meets one can change nothing. */
export async function deleteBlockingStrays(database: Database): Promise<void> {
  const edge = await edgeOf(database);
  if (!edge) return;
  const blocking = { ...archivedAt(edge), last: { $gte: edge.revision }, lastId: { $ne: edge.id } };
  // It looks first, since a process that may only read would be refused even a deletion of nothing.
  const found = await database.call('log', (log) => log.findOne(blocking, { projection: { _id: 1 } }));
  if (found) await database.call('log', (log) => log.deleteMany(blocking));
}

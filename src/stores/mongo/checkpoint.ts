import type { Checkpoint, MetaDocument } from '../../../models/meta';
import { EMPTY_LOG } from '../../policy/facts/entries';
import { NEWEST_FORMAT, requireKnownFormat } from '../format';
import { type Database, isDuplicateKey } from './database';
import { formatAfter, startingFormat } from './format';
import { lastCommit } from './log';

const NO_LEASE = { leasedBy: '', leasedUntil: 0 };

/** The clock keeps generations rising also after a restored backup has set the number back. */
function startAfter(generation: number): Checkpoint {
  const next = Math.max(generation + 1, Date.now());
  return { ...EMPTY_LOG, generation: next, checksum: 0, written: 0, writtenChecksum: 0, hasLeftovers: true };
}

/** A log may be there without its meta document, as after a restore of the log alone. */
async function formatsInLog(database: Database): Promise<Pick<MetaDocument, 'format' | 'startingFormat'>> {
  const last = await lastCommit(database);
  if (!last) return { format: NEWEST_FORMAT, startingFormat: NEWEST_FORMAT };
  requireKnownFormat(formatAfter(last));
  return { format: formatAfter(last), startingFormat: await startingFormat(database, {}) };
}

/** Reads the format and the checkpoint, and writes them if the store is new. */
export async function readMeta(database: Database): Promise<MetaDocument> {
  const find = (): Promise<MetaDocument | null> => database.call('meta', (meta) => meta.findOne({ _id: 'store' }));
  let found = await find();
  if (!found) {
    const formats = await formatsInLog(database);
    const fresh = { _id: 'store', ...formats, fences: 0, ...startAfter(0), ...NO_LEASE } as const;
    try {
      await database.call('meta', (meta) => meta.insertOne(fresh));
      return fresh;
    } catch (error) {
      found = isDuplicateKey(error) ? await find() : null;
      if (!found) throw error;
    }
  }
  requireKnownFormat(found.format);
  return found;
}

/** Starts the collections again from the empty log, unless another process has just done so. */
export async function startOver(database: Database, { generation }: Pick<Checkpoint, 'generation'>): Promise<void> {
  const update = { $set: { ...startAfter(generation), ...NO_LEASE } };
  await database.call('meta', (meta) => meta.updateOne({ _id: 'store', generation }, update));
}

const LEASE_MS = 5_000;

/** Moves the checkpoint and takes or renews the lease. False if another process has moved it first. */
export async function advance(database: Database, from: Checkpoint, to: Checkpoint, by: string): Promise<boolean> {
  const { revision, id, checksum, written, writtenChecksum, hasLeftovers } = to;
  const lease = { leasedBy: by, leasedUntil: Date.now() + LEASE_MS };
  const { matchedCount } = await database.call('meta', (meta) =>
    meta.updateOne(
      { _id: 'store', generation: from.generation, id: from.id, written: from.written },
      { $set: { revision, id, checksum, written, writtenChecksum, hasLeftovers, ...lease } },
    ),
  );
  return matchedCount === 1;
}

/** A lease that ends far ahead comes from a wrong clock, and is not waited for. */
export function isLeasedToAnother({ leasedBy, leasedUntil }: MetaDocument, us: string): boolean {
  const left = leasedUntil - Date.now();
  return leasedBy !== us && left > 0 && left < 10 * LEASE_MS;
}

export async function endLease(database: Database, by: string): Promise<void> {
  await database.call('meta', (meta) => meta.updateOne({ _id: 'store', leasedBy: by }, { $set: NO_LEASE }));
}

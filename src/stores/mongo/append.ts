// What must always hold:
// - A commit is one document, whose `_id` is its first revision. Of the writers that race for it, one insert succeeds.
// - A commit starts just after the end of another. That is checked before the insert, and again after it.
// - `false` means that the entries are not in the log and never will be. If that cannot be known, it throws with
//   the outcome `unknown`.

import { setTimeout as sleep } from 'node:timers/promises';
import type { LogDocument, StoredEntry } from '../../../models/log';
import { EMPTY_LOG, type Entry } from '../../policy/facts/entries';
import { CttmError } from '../../base/errors';
import { upgradeIn } from '../format';
import { type Database, isDuplicateKey } from './database';
import { refusalIn } from './failures';
import { formatAfter, refuseOlderProcesses, tripwireBefore } from './format';
import { commitEndingAt } from './log';
import type { Staging } from './staging';

/** How long an insert that got no answer is repeated. */
const INSISTENCE_MS = 5_000;
/** Longer than a commit takes whose last call times out. */
const HELD_UP_MS = 10_000;
/** The names of so many tenants fit in one document beside its effects. */
const TENANTS_IN_COMMIT = 150_000;

function notMade(cause: unknown): CttmError {
  const message = `MongoDB cannot be written to, and the change was not made. ${refusalIn(cause) ?? 'Try again shortly.'}`;
  return new CttmError('unavailable', message, { cause });
}

function unknownOutcome(cause: unknown): CttmError {
  const message =
    'MongoDB failed while writing, and it is unknown whether the change was made. Look before you repeat it.';
  return new CttmError('unavailable', message, { cause, outcome: 'unknown' });
}

/**
 * The format of a commit that starts with this entry, or nothing if it does not follow a commit.
 * Say a commit holds revisions 5 to 9. A writer that had seen only up to 7 would insert 8, and collide with nobody.
 */
async function formatAt(
  database: Database,
  { revision, previous }: Entry,
  starting: number,
): Promise<number | undefined> {
  if (revision === 1) return previous === EMPTY_LOG.id ? starting : undefined;
  const commit = await commitEndingAt(database, { revision: revision - 1, id: previous });
  return commit ? formatAfter(commit) : undefined;
}

/** Gives nothing while the commit that holds the revision has not reached a majority. */
async function tryInsert(database: Database, commit: LogDocument): Promise<boolean | undefined> {
  try {
    await database.call('log', (log) => log.insertOne(commit));
    return true;
  } catch (error) {
    if (!isDuplicateKey(error)) throw error;
  }
  // It may be our own, from an earlier try of ours or of the driver's.
  const holder = await database.call('log', (log) => log.findOne({ _id: commit._id }, { projection: { lastId: 1 } }));
  return holder ? holder.lastId === commit.lastId : undefined;
}

/** An insert that timed out may yet arrive, so only a commit under that revision settles the matter. */
async function insert(database: Database, commit: LogDocument): Promise<boolean> {
  const deadline = performance.now() + INSISTENCE_MS;
  for (let tries = 1, failure: unknown; ; tries++) {
    try {
      const isOurs = await tryInsert(database, commit);
      if (isOurs !== undefined) return isOurs;
    } catch (error) {
      if (tries === 1 && refusalIn(error)) throw notMade(error);
      failure = error;
    }
    // A writer that was paused past the deadline still gets one more try.
    if (tries > 1 && performance.now() > deadline) throw unknownOutcome(failure);
    await sleep(Math.min(tries * 20, 250));
  }
}

export async function append(
  database: Database,
  staging: Staging,
  entries: Entry[],
  startingFormat: number,
): Promise<boolean> {
  const [first, last] = [entries[0] as Entry, entries.at(-1) as Entry];
  if (entries.reduce((count, { tenants }) => count + tenants.length, 0) > TENANTS_IN_COMMIT) {
    throw new CttmError('limit', `On MongoDB, one change may touch at most ${TENANTS_IN_COMMIT} tenants. Split it.`);
  }

  const startedAt = performance.now();
  const upgrades = entries.map(upgradeIn);
  const nextFormat = upgrades.findLast(Boolean);
  let stored: StoredEntry[] = [];
  let format: number | undefined;
  const footing = async (): Promise<number | undefined> =>
    (await staging.isIntact(stored)) ? formatAt(database, first, startingFormat) : undefined;
  const hasFooting = async (): Promise<boolean> => (await footing()) !== undefined;
  try {
    stored = await staging.stage(entries);
    format = await footing();
    if (format === undefined) return false;
    // First, so that however an upgrade is interrupted, no older process opens a store that has moved.
    if (nextFormat) await refuseOlderProcesses(database, nextFormat);
  } catch (error) {
    staging.keepForRetry(stored);
    throw notMade(error);
  }

  const commit: LogDocument = { _id: first.revision, last: last.revision, lastId: last.id, format, entries: stored };
  if (nextFormat) {
    const upgradeAt = upgrades.indexOf(nextFormat);
    commit.nextFormat = nextFormat;
    commit.entries = stored.toSpliced(upgradeAt, 0, tripwireBefore(stored[upgradeAt] as StoredEntry, nextFormat));
  }
  if (!(await insert(database, commit))) {
    staging.keepForRetry(stored);
    return false;
  }

  // A backup restored between the check and the insert would leave this commit hanging in the air.
  // So would an archiving, but only while a writer is held up for long.
  if (await hasFooting().catch(() => performance.now() - startedAt < HELD_UP_MS)) return true;
  try {
    await database.fence();
    if (await hasFooting()) return true;
    await database.call('log', (log) => log.deleteOne({ _id: commit._id, lastId: commit.lastId }));
    return false;
  } catch (error) {
    throw unknownOutcome(error);
  }
}

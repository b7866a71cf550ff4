import { setImmediate as pause } from 'node:timers/promises';
import type { FactCollection } from '../../../models/facts';
import type { Checkpoint } from '../../../models/meta';
import type { Position } from '../../policy/facts/entries';
import { type Fact, factIn } from '../../policy/facts/facts';
import { TornSnapshot } from '../torn-snapshot';
import { agrees, withFact } from './checksum';
import type { Database } from './database';
import { documentIdOf, FACT_COLLECTIONS, readerOf } from './documents';
import { holds, readAfter } from './log';
import { BULK_MS } from './deadline';

const BATCH = 20_000;
/** Enough for the server to fetch one batch while another is decoded. */
const SCANS_AT_ONCE = 3;

/** Hands over the facts that have not changed since the checkpoint, and gives the ids of the others. */
async function scan(
  database: Database,
  { generation, revision }: Checkpoint,
  take: (fact: Fact) => void,
): Promise<Set<string>> {
  const ahead = new Set<string>();
  const filter = { generation, $or: [{ deleted: { $exists: false } }, { revision: { $gt: revision } }] };
  const waiting = [...FACT_COLLECTIONS];
  let hasFailed = false;

  async function scanOne(name: FactCollection): Promise<void> {
    const { projection, factOf } = readerOf(name);
    for await (const documents of database.scan(name, filter, { projection, batchSize: BATCH, timeoutMS: BULK_MS })) {
      if (hasFailed) return;
      try {
        for (const document of documents) {
          if (document.revision > revision) ahead.add(document._id);
          else take(factOf(document));
        }
      } catch {
        // A document that is no fact at all, as after an edit by hand.
        throw new TornSnapshot();
      }
    }
  }

  async function scanMany(): Promise<void> {
    while (waiting.length > 0 && !hasFailed) await scanOne(waiting.shift() as FactCollection);
  }

  await Promise.all(Array.from({ length: SCANS_AT_ONCE }, scanMany)).catch((error: unknown) => {
    hasFailed = true;
    throw error;
  });
  return ahead;
}

/** The first later effect on a fact tells what it was. False if the log does not account for them all. */
async function rewind(
  database: Database,
  from: Position,
  ahead: Set<string>,
  take: (fact: Fact) => void,
): Promise<boolean> {
  for (let position = from, steps = 0; ahead.size > 0;) {
    const read = await readAfter(database, position);
    if (read === 'diverged') return false;
    for (const entry of read.entries) {
      for (const effect of entry.effects) {
        if (ahead.delete(documentIdOf(factIn(effect))) && effect.before) take(effect.before);
        if (++steps % 2_000 === 0) await pause();
      }
      position = entry;
    }
    if (read.atHead) break;
  }
  return ahead.size === 0;
}

/** Hands over the facts as they were at a checkpoint, and throws unless they are the ones that the log led to. */
export async function readSnapshot(
  database: Database,
  checkpoint: Checkpoint,
  starting: Fact | undefined,
  take: (fact: Fact) => void,
): Promise<void> {
  if (!(await holds(database, checkpoint))) throw new TornSnapshot();
  let checksum = 0;
  const countAndTake = (fact: Fact): void => {
    checksum = withFact(checksum, fact);
    take(fact);
  };
  const ahead = await scan(database, checkpoint, countAndTake);
  const isWhole = await rewind(database, checkpoint, ahead, countAndTake);
  if (!isWhole || !agrees(checksum, checkpoint.checksum, starting)) throw new TornSnapshot();
}

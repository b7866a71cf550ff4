import { setImmediate as pause } from 'node:timers/promises';
import type { mongo } from 'mongoose';
import type { LogDocument } from '../../../models/log';
import type { ChecksumDocument } from '../../../models/partitions';
import { EMPTY_LOG } from '../../policy/facts/entries';
import { type Fact, ID_SEPARATOR } from '../../policy/facts/facts';
import { isTenantName } from '../../policy/facts/names';
import { Slice } from '../slice';
import { TornSnapshot } from '../torn-snapshot';
import { agrees, withFact } from './checksum';
import { byPartition, countOnce, type Cursor, readChecksums } from './copies';
import type { Database } from './database';
import { edgeOf, liveAt } from './edge';
import { readAfter } from './log';

/** No commit has more entries than this. */
const LONGEST_COMMIT = 1_000;
const FACTS_AT_ONCE = 2_000;

async function readCopies(database: Database, slice: Slice, generation: number): Promise<void> {
  const ranges = [...slice.partitions.keys()].map((name) => ({ _id: { $gte: name + ID_SEPARATOR, $lt: `${name}\n` } }));
  const filter = { $or: ranges, generation, deleted: { $exists: false } };
  for await (const copies of database.scan('copies', filter, { projection: { json: 1 }, batchSize: 10_000 })) {
    try {
      for (const { _id, json } of copies) {
        slice.put(_id.slice(0, _id.indexOf(ID_SEPARATOR)), JSON.parse(json as string) as Fact);
      }
    } catch {
      // A document that is no fact at all, as after an edit by hand.
      throw new TornSnapshot();
    }
  }
}

/** Whether the log has a change to a tenant that its checksum should have counted, and has not. */
async function isAnyBehind(database: Database, sums: Iterable<ChecksumDocument>, cursor: Cursor): Promise<boolean> {
  const missed = [...sums]
    .filter(({ _id, revision }) => isTenantName(_id) && revision < cursor.revision)
    .map(({ _id, revision }) => ({
      'entries.tenants': _id,
      _id: { $gt: revision - LONGEST_COMMIT, $lte: cursor.revision },
      entries: { $elemMatch: { tenants: _id, revision: { $gt: revision, $lte: cursor.revision } } },
    }));
  if (missed.length === 0) return false;
  const isFound = async (filter: mongo.Filter<LogDocument>): Promise<boolean> =>
    (await database.call('log', (log) => log.findOne({ $or: missed, ...filter }, { projection: { _id: 1 } }))) !== null;
  // Nearly always the first finds nothing, which saves reading the edge.
  return (await isFound({})) && isFound(liveAt(await edgeOf(database)));
}

async function matches(
  slice: Slice,
  sums: Map<string, ChecksumDocument>,
  starting: Fact | undefined,
): Promise<boolean> {
  let steps = 0;
  for (const [name, facts] of slice.partitions) {
    let checksum = 0;
    for (const fact of facts.values()) {
      checksum = withFact(checksum, fact);
      if (++steps % FACTS_AT_ONCE === 0) await pause();
    }
    const sum = sums.get(name) as ChecksumDocument;
    if (!agrees(checksum, sum.checksum ?? 0, starting) || sum.revision > slice.position.revision) return false;
  }
  return true;
}

/**
 * Some partitions at the head of the log. Copies and checksums may each be ahead of the cursor by any
 * amount, so both are taken through the rest of the log, and must then agree.
 */
export async function readPartitions(
  database: Database,
  names: readonly string[],
  cursor: Cursor | undefined,
  starting: Fact | undefined,
): Promise<Slice | undefined> {
  const slice = new Slice(names, cursor ? { revision: cursor.revision, id: cursor.id } : EMPTY_LOG);
  const following = slice.follow.bind(slice, (position) => readAfter(database, position));
  if (!cursor) return (await following()) ? slice : undefined;

  const { generation } = cursor;
  const [sums] = await Promise.all([
    readChecksums(database, names, generation),
    readCopies(database, slice, generation),
  ]);
  const [isBehind, isInLog] = await Promise.all([
    isAnyBehind(database, sums.values(), cursor),
    following({
      onEffect(effect, { revision }, index) {
        for (const [name, part] of byPartition(effect))
          countOnce(sums.get(name), part, { revision, written: index + 1 });
      },
    }),
  ]);
  if (isBehind || !isInLog || !(await matches(slice, sums, starting))) throw new TornSnapshot();
  return slice;
}

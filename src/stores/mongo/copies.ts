import type { FactDocument } from '../../../models/facts';
import type { Checkpoint } from '../../../models/meta';
import type { ChecksumDocument } from '../../../models/partitions';
import { type Effect, factIn, ID_SEPARATOR, idOf } from '../../policy/facts/facts';
import { partitionsOf } from '../../policy/facts/partitions';
import { keyOfId } from '../fact-keys';
import { withEffect } from './checksum';
import { type Batch, writeDocuments, writeOverOlder } from './collections';
import type { Database } from './database';
import { holds } from './log';

// Writes the copies from which partitions are loaded, and their checksums.

/** No partition bears this name. */
const CURSOR = '!checkpoint';

type Mark = Pick<ChecksumDocument, 'revision' | 'written'>;
/** How far the copies have followed the log. */
export type Cursor = ChecksumDocument & { id: string };

const isBefore = (one: Mark, other: Mark): boolean =>
  one.revision < other.revision || (one.revision === other.revision && one.written < other.written);

export async function readCursor(database: Database): Promise<Cursor | undefined> {
  return ((await database.call('checksums', (all) => all.findOne({ _id: CURSOR }))) as Cursor | null) ?? undefined;
}

/** Whether the copies have all that a checkpoint has. Not after an upgrade, or a restore of some collections. */
export async function copiesReach(database: Database, checkpoint: Checkpoint): Promise<boolean> {
  const cursor = await readCursor(database);
  if (!cursor || cursor.generation < checkpoint.generation) return checkpoint.revision + checkpoint.written === 0;
  if (cursor.generation > checkpoint.generation || isBefore(cursor, checkpoint)) return false;
  return cursor.id === checkpoint.id || holds(database, cursor);
}

/** The checksums of some partitions, of which one that has never had a fact has none stored. */
export async function readChecksums(
  database: Database,
  partitions: readonly string[],
  generation: number,
): Promise<Map<string, ChecksumDocument>> {
  const sums = new Map<string, ChecksumDocument>();
  for (const _id of partitions) sums.set(_id, { _id, generation, revision: 0, written: 0, checksum: 0 });
  const filter = { _id: { $in: [...partitions] }, generation };
  for await (const found of database.scan('checksums', filter, { batchSize: 1_000 })) {
    for (const sum of found) sums.set(sum._id, sum);
  }
  return sums;
}

/** An effect as each of its partitions sees it. */
export function byPartition({ before, after }: Effect): Map<string, Effect> {
  const effects = new Map<string, Effect>();
  for (const name of before ? partitionsOf(before) : []) effects.set(name, { before });
  for (const name of after ? partitionsOf(after) : []) effects.set(name, { ...effects.get(name), after });
  return effects;
}

/** Counts an effect unless it is counted already, so racing and repeated writers all come to the same sum. */
export function countOnce(sum: ChecksumDocument | undefined, effect: Effect, { revision, written }: Mark): void {
  if (!sum || !isBefore(sum, { revision, written })) return;
  Object.assign(sum, { revision, written, checksum: withEffect(sum.checksum ?? 0, effect) });
}

/** Takes the copies through a batch. False if they have not come as far as its start. */
export async function writeCopies(database: Database, from: Checkpoint, { effects, reached }: Batch): Promise<boolean> {
  const { generation } = from;
  const split = effects.map(({ effect, ...mark }) => ({ mark, parts: byPartition(effect) }));
  const partitions = [...new Set(split.flatMap(({ parts }) => [...parts.keys()]))];
  if (!(await copiesReach(database, from))) return false;
  const sums = await readChecksums(database, partitions, generation);

  const copies: FactDocument[] = [];
  for (const { mark, parts } of split) {
    for (const [name, effect] of parts) {
      const _id = name + ID_SEPARATOR + keyOfId(idOf(factIn(effect)));
      const body = effect.after ? { json: JSON.stringify(effect.after) } : { deleted: true as const };
      copies.push({ _id, generation, revision: mark.revision, ...body });
      countOnce(sums.get(name), effect, mark);
    }
  }
  await Promise.all([
    writeDocuments(database, 'copies', copies),
    writeOverOlder(database, 'checksums', [...sums.values()]),
  ]);
  const { revision, id, written, hasLeftovers: isRebuilding } = reached;
  await writeOverOlder(database, 'checksums', [{ _id: CURSOR, generation, revision, id, written, isRebuilding }]);
  return true;
}

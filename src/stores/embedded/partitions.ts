import { setImmediate as pause } from 'node:timers/promises';
import { type Fact, ID_SEPARATOR } from '../../policy/facts/facts';
import { hasPartitions } from '../format';
import { Slice } from '../slice';
import type { OnProgress } from '../store';
import { isHomeOf, readFact, writeCopies } from './facts';
import type { Tables } from './folder';
import { PARTITIONED, readFormat, readMark } from './meta';
import { PART_LENGTH } from './parts';

/** How far the copies have been made, in a store that did not have them from its start. */
interface Progress {
  next: string;
  done: number;
}

const rangeOf = (prefix: string): { start: string; end: string } => ({
  start: prefix + ID_SEPARATOR,
  end: `${prefix}\n`,
});

/** Some partitions as far as the facts have followed the log. One transaction reads them, so they cannot be torn. */
export async function readPartitions(tables: Tables, names: readonly string[]): Promise<Slice | undefined> {
  const { root, meta, facts, copies } = tables;
  root.resetReadTxn();
  const transaction = root.useReadTransaction();
  try {
    if (meta.get(PARTITIONED, { transaction }) !== true) return undefined;
    const { revision, id } = readMark(tables, 'settled', { transaction });
    const slice = new Slice(names, { revision, id });
    let length = 0;
    for (const name of names) {
      const ranges = [copies.getRange({ ...rangeOf(name), transaction })];
      for (const [at, range] of ranges.entries()) {
        for (const { key, value } of range) {
          const fact: Fact = readFact(key, value);
          slice.put(name, fact);
          // Only the tenant tells how the keys of its own facts spell it.
          const isSpelling = at === 0 && fact.kind === 'tenant' && isHomeOf(name, fact);
          if (isSpelling) ranges.push(facts.getRange({ ...rangeOf(fact.name), transaction }));
          if ((length += key.length + value.length) < PART_LENGTH) continue;
          length = 0;
          await pause();
        }
      }
    }
    return slice;
  } finally {
    transaction.done();
  }
}

/** In a transaction: copies some more facts. Those that change meanwhile are copied as they are written. */
function copySome(tables: Tables): Progress | true {
  const from = tables.meta.get(PARTITIONED) as Progress | true | undefined;
  if (from === true || !hasPartitions(readFormat(tables))) return true;
  let [reached, done, length] = [true as Progress | true, from?.done ?? 0, 0];
  const found: Fact[] = [];
  for (const { key, value } of tables.facts.getRange({ start: from?.next })) {
    if (length > PART_LENGTH) {
      reached = { next: key, done };
      break;
    }
    found.push(readFact(key, value));
    [done, length] = [done + 1, length + key.length + value.length];
  }
  for (const after of found) writeCopies(tables, { after });
  tables.meta.putSync(PARTITIONED, reached);
  return reached;
}

export async function buildPartitions(tables: Tables, onProgress: OnProgress): Promise<void> {
  for (;;) {
    const reached = await tables.write(() => copySome(tables));
    if (reached === true) return;
    const { entryCount } = tables.facts.getStats() as { entryCount: number };
    onProgress({ done: reached.done, total: Math.max(entryCount, reached.done) });
  }
}

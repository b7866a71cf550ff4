import { setImmediate as pause } from 'node:timers/promises';
import type { Position } from '../../policy/facts/entries';
import { ID_SEPARATOR } from '../../policy/facts/facts';
import type { CatalogCopies } from '../catalog-copies';
import { readFact } from './facts';
import type { Tables } from './folder';
import { readMark } from './meta';

const KEYS_AT_ONCE = 4_000;

/** Goes through the keys of the facts in one transaction. It reads a value only where the key is a hash. */
export async function findCopies(tables: Tables, copies: CatalogCopies): Promise<Position> {
  const { root, facts } = tables;
  root.resetReadTxn();
  const transaction = root.useReadTransaction();
  try {
    let count = 0;
    for (const key of facts.getKeys({ transaction })) {
      const id = key.slice(key.indexOf(ID_SEPARATOR) + 1);
      if (id.startsWith(`grant${ID_SEPARATOR}`) || !id.includes(ID_SEPARATOR)) {
        const fact = readFact(key, id.includes(ID_SEPARATOR) ? '' : (facts.get(key, { transaction }) as string));
        if (fact.kind === 'grant') copies.note(fact.what, fact.to);
      }
      if (++count % KEYS_AT_ONCE === 0) await pause();
    }
    const { revision, id } = readMark(tables, 'settled', { transaction });
    return { revision, id };
  } finally {
    transaction.done();
  }
}

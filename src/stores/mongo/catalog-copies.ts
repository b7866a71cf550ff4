import type { Position } from '../../policy/facts/entries';
import { ID_SEPARATOR } from '../../policy/facts/facts';
import type { CatalogCopies } from '../catalog-copies';
import { readMeta } from './checkpoint';
import type { Database } from './database';
import { BULK_MS } from './deadline';

/** The server takes a pattern of 16 kB, and a UTF-16 unit is at most three bytes. */
const LONGEST_CHOICE = 2_000;

/** Matches the start of a name that has one of these stems. With too many, of any name. */
function anyOf(stems: string[]): string {
  const choice = [...new Set(stems)].map((stem) => stem.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|');
  return choice.length > LONGEST_CHOICE ? '' : `(?:${choice})`;
}

/** The server goes through the ids of `grants`, and sends only those that may be copies. */
export async function findCopies(database: Database, copies: CatalogCopies): Promise<Position | undefined> {
  // No checksum covers this search, and a backup that was taken during writes may lack a grant. A copy that is
  // missed gives what the catalog's grant gives anyway, unless that has a condition, which the copy would defeat.
  if (copies.grants.some(({ when }) => when !== undefined)) return undefined;
  const { generation, revision, id } = await readMeta(database);

  const [holders, granted] = [anyOf(copies.grants.map(({ to }) => to)), anyOf(copies.grants.map(({ what }) => what))];
  const filter = {
    _id: { $regex: `^grant\\t${holders}[^\\t]*\\t${granted}`, $options: 'i' },
    deleted: { $exists: false },
  };
  const options = { projection: { _id: 1 }, batchSize: 10_000, timeoutMS: BULK_MS };
  for await (const found of database.scan('grants', filter, options)) {
    for (const { _id } of found) {
      const [, to = '', what = ''] = _id.split(ID_SEPARATOR);
      copies.note(what, to);
    }
  }
  // A rebuild that began meanwhile may have taken a document back to an earlier state.
  return (await readMeta(database)).generation === generation ? { revision, id } : undefined;
}

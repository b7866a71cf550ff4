import type { LogDocument, StoredEntry } from '../../../models/log';
import type { MetaDocument } from '../../../models/meta';
import { FIRST_FORMAT } from '../format';
import type { Database } from './database';

// The log says which format a store has. The meta document only turns older processes away as they open.

/** The format of the commits after this one. */
export const formatAfter = ({ format, nextFormat }: LogDocument): number => nextFormat ?? format;

/** The format that the store had before its first entry. While there is none, only the meta document knows. */
export async function startingFormat(database: Database, meta: Pick<MetaDocument, 'startingFormat'>): Promise<number> {
  const first = await database.call('log', (log) => log.findOne({ _id: 1 }, { projection: { format: 1 } }));
  return first?.format ?? meta.startingFormat ?? FIRST_FORMAT;
}

export async function refuseOlderProcesses(database: Database, format: number): Promise<void> {
  const older = { _id: 'store', format: { $lt: format } } as const;
  await database.call('meta', (meta) => meta.updateOne(older, { $set: { format } }));
}

const TRIPWIRE = 'format ';

export const isTripwire = ({ id }: StoredEntry): boolean => id.startsWith(TRIPWIRE);

/**
 * Stands just before an entry that brings a new format. A process of format 1 or 2 that meets a newer
 * commit goes on deciding for its `maxStalenessMs`. One that fails to apply an entry drops its copy
 * at once, and it cannot apply this one. Format 2 passes over the tripwire of its own number only.
 */
export function tripwireBefore({ revision, previous, at }: StoredEntry, format: number): StoredEntry {
  return { revision, id: `${TRIPWIRE}${format}`, previous, at, action: 'upgrade', tenants: [], effects: 'null\n' };
}

import { randomUUID } from 'node:crypto';
import { setImmediate as pause } from 'node:timers/promises';
import type { Entry } from '../../policy/facts/entries';
import type { Effect } from '../../policy/facts/facts';
import { type Archive, archivedMeanwhile, type Edge } from '../archive';
import type { Tables } from './folder';
import { readMark } from './meta';
import { PART_LENGTH, readParts, removeParts, writeStaged } from './parts';

const SNAPSHOT_KEY = 'snapshot';

/** Its parts lie under an id of their own, since the last archived entry has the snapshot's. */
type StoredSnapshot = Omit<Entry, 'effects'> & { effects: Effect[]; partsId: string; parts: number };
type Listed = Pick<Entry, 'revision' | 'id' | 'at' | 'tenants'>;

const storedSnapshot = ({ meta }: Tables): StoredSnapshot | undefined =>
  meta.get(SNAPSHOT_KEY) as StoredSnapshot | undefined;

export const edgeRevision = (tables: Tables): number => storedSnapshot(tables)?.revision ?? 0;

export async function readSnapshot(tables: Tables): Promise<Entry> {
  const { partsId, parts, ...entry } = storedSnapshot(tables) as StoredSnapshot;
  await readParts(tables, partsId, parts, entry.effects).catch((error: unknown) => {
    throw edgeRevision(tables) === entry.revision ? error : archivedMeanwhile();
  });
  return entry;
}

/** In a transaction: deletes some archived entries, and says whether any was left. */
function sweepSome(tables: Tables): boolean {
  const found: Listed[] = [];
  let length = 0;
  for (const { value } of tables.log.getRange({ end: edgeRevision(tables) + 1 })) {
    found.push(JSON.parse(value) as Listed);
    if ((length += value.length) > PART_LENGTH) break;
  }
  for (const { revision, id, tenants } of found) {
    for (const tenant of tenants) tables.touched.removeSync([tenant, revision]);
    removeParts(tables, id);
    tables.log.removeSync(revision);
  }
  return found.length > 0;
}

export function embeddedArchive(tables: () => Tables, settleAll: () => Promise<void>): Archive {
  return {
    async edge(): Promise<Edge | undefined> {
      tables().root.resetReadTxn();
      const snapshot = storedSnapshot(tables());
      return snapshot && { revision: snapshot.revision, id: snapshot.id, at: snapshot.at };
    },
    async *cutPoints() {
      tables().root.resetReadTxn();
      let length = 0;
      for (const { value } of tables().log.getRange({ start: edgeRevision(tables()) + 1 })) {
        const { revision, id, at } = JSON.parse(value) as Listed;
        yield { revision, id, at };
        if ((length += value.length) < PART_LENGTH) continue;
        length = 0;
        await pause();
      }
    },
    async cut(snapshot, earlier) {
      const partsId = randomUUID();
      // The facts follow the log, so they must have passed what is to go.
      await settleAll();
      return writeStaged(tables(), [{ ...snapshot, id: partsId }], ([parts = 0]) => {
        const { meta, staged } = tables();
        const old = storedSnapshot(tables());
        const isStaged = parts === 0 || staged.removeSync(partsId);
        if (!isStaged || old?.id !== earlier?.id || readMark(tables(), 'settled').revision < snapshot.revision) {
          removeParts(tables(), partsId);
          return false;
        }
        meta.putSync(SNAPSHOT_KEY, { ...snapshot, effects: parts === 0 ? snapshot.effects : [], partsId, parts });
        if (old) removeParts(tables(), old.partsId);
        return true;
      });
    },
    async sweep() {
      while (await tables().write(() => sweepSome(tables())));
    },
  };
}

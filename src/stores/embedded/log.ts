import { CttmError } from '../../base/errors';
import type { Entry } from '../../policy/facts/entries';
import type { Effect } from '../../policy/facts/facts';
import { archivedMeanwhile } from '../archive';
import { hasPartitions, upgradeIn } from '../format';
import { edgeRevision } from './archive';
import { writeCopies, writeEffect } from './facts';
import type { Tables } from './folder';
import { finishUpgrade, moveToFormat, readFormat, readMark, writeMark } from './meta';
import { PART_LENGTH, partText, readParts } from './parts';

/** An entry as stored: a large one has a number of `parts` in place of its effects. */
type StoredEntry = Omit<Entry, 'effects'> & { effects?: Effect[]; parts?: number };

function entryText(tables: Tables, revision: number): string {
  const text = tables.log.get(revision);
  if (text === undefined && revision <= edgeRevision(tables)) throw archivedMeanwhile();
  if (text === undefined)
    throw new CttmError('unavailable', `The store is damaged: its log lacks revision ${revision}. Restore a backup.`);
  return text;
}

export function storedEntry(tables: Tables, revision: number): StoredEntry {
  return JSON.parse(entryText(tables, revision)) as StoredEntry;
}

/** Reads whole entries, and stops early once it holds much. */
export async function readEntries(tables: Tables, revisions: number[]): Promise<Entry[]> {
  const entries: Entry[] = [];
  let length = 0;
  for (const revision of revisions) {
    const text = entryText(tables, revision);
    const { parts = 0, effects = [], ...entry } = JSON.parse(text) as StoredEntry;
    if (parts > 0) length += await readParts(tables, entry.id, parts, effects);
    entries.push({ ...entry, effects });
    if ((length += text.length) > 5 * PART_LENGTH) break;
  }
  return entries;
}

/** In a transaction: adds entries if they follow the head. `partCounts` is what `stage` gave. */
export function commit(tables: Tables, entries: Entry[], partCounts: number[]): boolean {
  const head = readMark(tables, 'head');
  if (entries[0]?.revision !== head.revision + 1 || entries[0].previous !== head.id) return false;
  for (const [at, entry] of entries.entries()) {
    const parts = partCounts[at];
    if (parts && !tables.staged.removeSync(entry.id)) {
      throw new CttmError('unavailable', 'The change took too long to write, and was not made. Try again.');
    }
    tables.log.putSync(entry.revision, JSON.stringify(parts ? { ...entry, effects: undefined, parts } : entry));
    for (const tenant of entry.tenants) tables.touched.putSync([tenant, entry.revision], '');
  }
  const { revision, id } = entries.at(-1) as Entry;
  writeMark(tables, 'head', { revision, id });
  const format = entries.map(upgradeIn).findLast(Boolean);
  if (format) moveToFormat(tables, format);
  else finishUpgrade(tables);
  return true;
}

/** In a transaction: brings the facts some way up to the log, and says whether they have arrived. */
export function settle(tables: Tables): boolean {
  const head = readMark(tables, 'head').revision;
  const hasCopies = hasPartitions(readFormat(tables));
  let settled = readMark(tables, 'settled');
  for (let length = 0; settled.revision < head && length < PART_LENGTH;) {
    const text = entryText(tables, settled.revision + 1);
    const { revision, id, parts = 0, effects } = JSON.parse(text) as StoredEntry;
    const part = effects ? '' : partText(tables, id, settled.parts);
    for (const effect of effects ?? (JSON.parse(part) as Effect[])) {
      writeEffect(tables, effect);
      if (hasCopies) writeCopies(tables, effect);
    }
    length += text.length + part.length;
    settled = settled.parts + 1 < parts ? { ...settled, parts: settled.parts + 1 } : { revision, id, parts: 0 };
  }
  writeMark(tables, 'settled', settled);
  return settled.revision === head;
}

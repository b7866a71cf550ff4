import { setImmediate as pause } from 'node:timers/promises';
import type { Entry } from '../../policy/facts/entries';
import { CttmError } from '../../base/errors';
import type { Effect } from '../../policy/facts/facts';
import { isUpgrade } from '../format';
import { writeEffect } from './facts';
import type { Tables } from './folder';
import { moveToNewestFormat, readMark, writeMark } from './meta';

/** A transaction runs on the event loop, so none writes many more effects than this. */
export const PART = 2_000;
const STAGED_LASTS_MS = 24 * 60 * 60 * 1000;

/** An entry as stored: a large one has a number of `parts` in place of its effects. */
type StoredEntry = Omit<Entry, 'effects'> & { effects?: Effect[]; parts?: number };

const partsIn = (entry: Entry): number => (entry.effects.length > PART ? Math.ceil(entry.effects.length / PART) : 0);

export function storedEntry({ log }: Tables, revision: number): StoredEntry {
  const text = log.get(revision);
  if (text === undefined)
    throw new CttmError('unavailable', `The store is damaged: its log lacks revision ${revision}. Restore a backup.`);
  return JSON.parse(text) as StoredEntry;
}

function readPart({ parts }: Tables, id: string, part: number): Effect[] {
  const text = parts.get([id, part]);
  if (text === undefined)
    throw new CttmError('unavailable', 'The store is damaged: a part of a large change is missing. Restore a backup.');
  return JSON.parse(text) as Effect[];
}

/** Reads whole entries, and stops early once it holds many effects. */
export async function readEntries(tables: Tables, revisions: number[]): Promise<Entry[]> {
  const entries: Entry[] = [];
  let size = 0;
  for (const revision of revisions) {
    const { parts = 0, effects = [], ...entry } = storedEntry(tables, revision);
    for (let part = 0; part < parts; part++) {
      effects.push(...readPart(tables, entry.id, part));
      await pause();
    }
    entries.push({ ...entry, effects });
    if ((size += effects.length) > 5 * PART) break;
  }
  return entries;
}

/** Writes a large entry's effects ahead of the commit, unless an earlier try did. */
export async function stage(tables: Tables, entry: Entry): Promise<void> {
  const count = partsIn(entry);
  if (count === 0 || tables.parts.doesExist([entry.id, count - 1])) return;
  await tables.staged.put(entry.id, Date.now());
  for (let part = 0; part < count; part++) {
    await tables.parts.put([entry.id, part], JSON.stringify(entry.effects.slice(part * PART, (part + 1) * PART)));
  }
}

/** In a transaction: deletes parts that a writer left behind and never committed. */
export function sweepStaged({ staged, parts }: Tables): void {
  for (const { key: id, value: since } of [...staged.getRange()]) {
    if (Date.now() - since < STAGED_LASTS_MS) continue;
    for (const key of [...parts.getKeys({ start: [id, 0], end: [id, Infinity] })]) parts.removeSync(key);
    staged.removeSync(id);
  }
}

/** In a transaction: adds entries if they follow the head. */
export function commit(tables: Tables, entries: Entry[]): boolean {
  const head = readMark(tables, 'head');
  if (entries[0]?.revision !== head.revision + 1 || entries[0].previous !== head.id) return false;
  for (const entry of entries) {
    const parts = partsIn(entry);
    if (parts > 0 && !tables.staged.removeSync(entry.id)) {
      throw new CttmError('unavailable', 'The change took too long to write, and was not made. Try again.');
    }
    tables.log.putSync(entry.revision, JSON.stringify(parts > 0 ? { ...entry, effects: undefined, parts } : entry));
    for (const tenant of entry.tenants) tables.touched.putSync([tenant, entry.revision], '');
  }
  const { revision, id } = entries.at(-1) as Entry;
  writeMark(tables, 'head', { revision, id });
  if (entries.some(isUpgrade)) moveToNewestFormat(tables);
  return true;
}

/** In a transaction: brings the facts some way up to the log, and says whether they have arrived. */
export function settle(tables: Tables): boolean {
  const head = readMark(tables, 'head').revision;
  let settled = readMark(tables, 'settled');
  for (let written = 0; settled.revision < head && written < PART;) {
    const {
      revision,
      id,
      parts = 0,
      effects = readPart(tables, id, settled.parts),
    } = storedEntry(tables, settled.revision + 1);
    for (const effect of effects) writeEffect(tables, effect);
    written += effects.length;
    settled = settled.parts + 1 < parts ? { ...settled, parts: settled.parts + 1 } : { revision, id, parts: 0 };
  }
  writeMark(tables, 'settled', settled);
  return settled.revision === head;
}

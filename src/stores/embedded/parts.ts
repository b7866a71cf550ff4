import { setImmediate as pause } from 'node:timers/promises';
import { CttmError } from '../../base/errors';
import type { Entry } from '../../policy/facts/entries';
import type { Effect } from '../../policy/facts/facts';
import type { Tables } from './folder';

/** A transaction runs on the event loop, so none handles much more JSON than this, in UTF-16 units. */
export const PART_LENGTH = 200_000;
const STAGED_LASTS_MS = 24 * 60 * 60 * 1000;

/** How many parts an earlier try wrote. */
const written = new WeakMap<readonly Effect[], number>();

function* textsOf(effects: readonly Effect[]): Generator<{ text: string; isLast: boolean }> {
  let text = '';
  for (const effect of effects) {
    if (text.length > PART_LENGTH) {
      yield { text: `[${text}]`, isLast: false };
      text = '';
    }
    text += (text && ',') + JSON.stringify(effect);
  }
  yield { text: `[${text}]`, isLast: true };
}

/** Writes large effects ahead of their commit, and gives each entry's number of parts: 0 if the commit is to hold them. */
async function stage({ parts, staged, write }: Tables, entries: readonly Entry[]): Promise<number[]> {
  let room = PART_LENGTH;
  async function stageOne({ id, effects }: Entry): Promise<number> {
    const earlier = written.get(effects);
    if (earlier && parts.doesExist([id, earlier - 1])) return earlier;
    let count = 0;
    for (const { text, isLast } of textsOf(effects)) {
      // A small entry always fits, or each one behind a large one would cost a write of its own.
      if (count === 0 && isLast && text.length <= Math.max(room, 1_000)) {
        room -= text.length;
        return 0;
      }
      await write(() => {
        if (count === 0) staged.putSync(id, Date.now());
        parts.putSync([id, count++], text);
      });
    }
    written.set(effects, count);
    return count;
  }

  const counts: number[] = [];
  for (const entry of entries) counts.push(await stageOne(entry));
  return counts;
}

/**
 * Stages entries, and then runs the transaction that commits them. If either fails, the parts go at
 * once, since on a full disk they hold the room that a smaller change could use.
 */
export async function writeStaged<T>(
  tables: Tables,
  entries: readonly Entry[],
  commit: (partCounts: number[]) => T,
): Promise<T> {
  try {
    const partCounts = await stage(tables, entries);
    return await tables.write(() => commit(partCounts));
  } catch (error) {
    const left = entries.filter(({ id }) => tables.staged.doesExist(id));
    // If this fails too, `sweepStaged` finds them.
    for (const { id } of left) await tables.write(() => unstage(tables, id)).catch(() => undefined);
    throw error;
  }
}

/** In a transaction. */
export function removeParts({ parts }: Tables, id: string): void {
  for (const key of [...parts.getKeys({ start: [id, 0], end: [id, Infinity] })]) parts.removeSync(key);
}

/** In a transaction: deletes an entry's parts, unless it has been committed. */
function unstage(tables: Tables, id: string): void {
  if (tables.staged.removeSync(id)) removeParts(tables, id);
}

export function partText({ parts }: Tables, id: string, part: number): string {
  const text = parts.get([id, part]);
  if (text === undefined)
    throw new CttmError('unavailable', 'The store is damaged: a part of a large change is missing. Restore a backup.');
  return text;
}

/** Adds an entry's parts to its effects, and gives their length. */
export async function readParts(tables: Tables, id: string, count: number, effects: Effect[]): Promise<number> {
  let length = 0;
  for (let part = 0; part < count; part++) {
    const text = partText(tables, id, part);
    effects.push(...(JSON.parse(text) as Effect[]));
    length += text.length;
    await pause();
  }
  return length;
}

/** In a transaction: deletes parts that a writer left behind and never committed. */
export function sweepStaged(tables: Tables): void {
  for (const { key: id, value: since } of [...tables.staged.getRange()]) {
    if (Date.now() - since >= STAGED_LASTS_MS) unstage(tables, id);
  }
}

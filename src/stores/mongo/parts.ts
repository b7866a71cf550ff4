import type { StoredEntry } from '../../../models/log';
import type { Entry } from '../../policy/facts/entries';
import { CttmError } from '../../base/errors';
import type { Effect } from '../../policy/facts/facts';
import type { Database } from './database';

/** In UTF-16 units, which take at most three bytes each. One part is a few milliseconds' work. */
const PART_LENGTH = 256 * 1024;

export const partId = (entryId: string, part: number | string): string => `${entryId}:${part}`;

class Damage extends CttmError {}

export function damaged(what: string): CttmError {
  return new Damage('unavailable', `The store is damaged: ${what}. Restore a backup.`);
}

export const isDamage = (error: unknown): boolean => error instanceof Damage;

/** Effects as lines of JSON, cut by length, since even one effect may be too large for a document. */
export function* textsOf(effects: readonly Effect[]): Generator<{ text: string; isLast: boolean }> {
  let text = '';
  for (const effect of effects) {
    text += `${JSON.stringify(effect)}\n`;
    while (text.length > PART_LENGTH) {
      const splitsPair = (text.codePointAt(PART_LENGTH - 1) as number) > 0xffff;
      const end = splitsPair ? PART_LENGTH - 1 : PART_LENGTH;
      yield { text: text.slice(0, end), isLast: false };
      text = text.slice(end);
    }
  }
  yield { text, isLast: true };
}

/** Gives the unfinished last line. */
function parseLines(text: string, effects: Effect[]): string {
  const lines = text.split('\n');
  const rest = lines.pop() as string;
  for (const line of lines) effects.push(JSON.parse(line) as Effect);
  return rest;
}

export async function wholeEntry(
  database: Database,
  { effects: text = '', parts = 0, partsId, ...entry }: StoredEntry,
): Promise<Entry> {
  const effects: Effect[] = [];
  let rest = parseLines(text, effects);
  for (let part = 0; part < parts; part++) {
    const found = await database.call('parts', (collection) =>
      collection.findOne({ _id: partId(partsId ?? entry.id, part) }),
    );
    if (!found) throw damaged(`a part of revision ${entry.revision} is missing`);
    rest = parseLines(rest + found.text, effects);
  }
  if (rest !== '') throw damaged(`revision ${entry.revision} is cut short`);
  return { ...entry, effects };
}

import { quote } from '../../base/errors';
import { fold, localOf } from '../../policy/facts/names';
import type { Pair } from '../../policy/rules/pairs';

const MOST_NOTES = 5;

/** What is left of a name for someone who only reads it. */
function looksOf(name: string): string {
  const local = localOf(name);
  const plain = local
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/(?<![.,;])[.,;]+$/, '');
  return plain + fold(name.slice(local.length));
}

/** Names compare exactly but for ASCII case, so it tells of those that a person would take for others. */
export function notesOnLookalikes(pairs: readonly Pair[], unit = 'row'): string[] {
  const notes: string[] = [];
  const seen = new Set<string>();
  const firsts = new Map<string, { name: string; row: number }>();
  for (const { what, to, row } of pairs) {
    for (const name of what === undefined ? [to] : [to, what]) {
      if (seen.size === seen.add(fold(name)).size) continue;
      const looks = looksOf(name);
      const first = firsts.get(looks);
      if (!first) firsts.set(looks, { name, row });
      if (first) {
        notes.push(
          `${quote(first.name)} in ${unit} ${first.row} and ${quote(name)} in ${unit} ${row} look alike, and are two names.`,
        );
      } else if (name !== name.normalize('NFKC')) {
        notes.push(
          `${quote(name)} in ${unit} ${row} has wide letters or loose accents, so it is not the name as usually typed.`,
        );
      }
      if (notes.length >= MOST_NOTES) return [...notes, 'More names may look alike.'];
    }
  }
  return notes;
}

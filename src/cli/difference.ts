import type { Applied } from '../authority/files/policy-file-reports';
import { differencesIn, effectInWords, wordsOf } from '../policy/kinds/in-words';
import { KIND_NAMES } from '../policy/kinds/table';
import { textOf } from '../policy/kinds/words';
import type { ShownEffect, ShownFact } from '../policy/shown/facts';
import { printJson, printLines, printNote } from './output';

/** How many additions a real run lists. What it replaces or deletes is always listed. */
const MOST_ADDITIONS = 50;

function linesOf(effect: ShownEffect): string[] {
  const sign = !effect.before ? '+' : effect.after ? '~' : '-';
  return [`${sign} ${effectInWords(effect, { isShort: true })}`, ...differencesIn(effect).map((line) => `  ${line}`)];
}

/** In an order that does not depend on the file's. */
function sorted(changes: ShownEffect[]): ShownEffect[] {
  function keyOf(fact: ShownFact): string {
    const { subject, terms } = wordsOf(fact);
    return String(KIND_NAMES.indexOf(fact.kind)).padStart(3, '0') + textOf([subject]) + textOf(terms);
  }
  return changes
    .map((change) => ({ change, key: keyOf((change.after ?? change.before) as ShownFact) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ change }) => change);
}

/** Prints what a change did, or would do. */
export function printApplied(applied: Applied, { json = false, dryRun = false }): void {
  const { revision, notes } = applied;
  const changes = sorted(applied.changes);
  const added = changes.filter(({ before }) => !before);
  const changed = changes.filter(({ before, after }) => before && after);
  const deleted = changes.filter(({ after }) => !after);
  for (const note of notes) printNote(`Note: ${note}`);
  if (json) {
    const counts = { added: added.length, changed: changed.length, deleted: deleted.length };
    return printJson({ revision, dryRun, ...counts, notes, changes });
  }
  if (changes.length === 0) return printLines(['No changes.']);

  const shown = dryRun ? added : added.slice(0, MOST_ADDITIONS);
  const counts = `${added.length} added, ${changed.length} changed, ${deleted.length} deleted`;
  printLines([
    ...shown.flatMap(linesOf),
    ...(shown.length < added.length ? [`+ and ${added.length - shown.length} more`] : []),
    ...[...changed, ...deleted].flatMap(linesOf),
    dryRun ? `Dry run, so nothing was written: ${counts}.` : `Revision ${revision}: ${counts}.`,
  ]);
}

import { CttmError, quote } from '../../base/errors';

const MONTH = '(jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])';

/** What a spreadsheet, or a wrong encoding, leaves where a name was. */
const DAMAGE: [RegExp, string][] = [
  [/^\d([.,]\d+)?E\+\d{2,3}$/, 'a long number that a spreadsheet has rounded'],
  [/^\d+[.,]0+$|^\d{1,3}(,\d{3})+$/, 'a number that a spreadsheet has formatted'],
  [
    new RegExp(`^\\d\\d?[-.] ?${MONTH}(-\\d+)?$|^${MONTH}-\\d\\d$`, 'i'),
    'a name that a spreadsheet has turned into a date',
  ],
  [/^\d\d?([/.])\d\d?\1\d{4}( [\d:]+)?$/, 'a name that a spreadsheet has turned into a date'],
  [/^#(N\/A|NV|[A-Z/0]+[!?]|#+)$|^Err:\d+$/, "a spreadsheet's error"],
  [/^(NULL|N\/A|n\/a|NaN|\\N|-+|—|–)$/, 'a mark for a missing value'],
  [/^=/, 'a formula'],
  [/^'[\d=+@-]/, "a name behind a spreadsheet's apostrophe"],
  [/^#\s/, 'a comment'],
  [/^"|^[“„‘'].*[”“’']$/, 'a name with stray quotes'],
  [/\ufffd|[ÂÃ][\u0080-\u00bf]|â€/, 'text that was once read in the wrong encoding'],
  [/[\u00a0\u00ad\u200b\u200e\u200f\u202a-\u202f\u2060\ufeff]/, 'a name with an invisible character in it'],
];

/** A cell's name. `="…"`, which is how a spreadsheet is told to keep text, is taken as it stands. */
export function nameIn(cell: string, column: string): string {
  const kept = /^="([^"]+)"$/.exec(cell)?.[1];
  if (kept) return kept;
  if (cell === '') throw new CttmError('invalid', `The ${column} is missing. Fill it in, or delete the row.`);
  const damage = DAMAGE.find(([sign]) => sign.test(cell))?.[1];
  if (!damage) return cell;
  throw new CttmError(
    'invalid',
    `The ${column} ${quote(cell)} looks like ${damage}. Correct it, or if that is the name, write it as ="name".`,
  );
}

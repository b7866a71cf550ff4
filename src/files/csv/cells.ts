import { CttmError, quote } from '../../base/errors';
import type { NameKind } from '../../policy/facts/names';
import { how, type Reading } from './options';

type Content = NameKind | 'resource id';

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

const KEPT = /^="([^"]+)"$/;

export const textIn = (cell: string): string => KEPT.exec(cell)?.[1] ?? cell;

/** A cell's name. `="…"`, which is how a spreadsheet is told to keep text, is taken as it stands. */
export function nameIn(cell: string, column: string): string {
  const kept = KEPT.exec(cell)?.[1];
  if (kept) return kept;
  if (cell === '') throw new CttmError('invalid', `The ${column} is missing. Fill it in, or delete the row.`);
  const damage = DAMAGE.find(([sign]) => sign.test(cell))?.[1];
  if (!damage) return cell;
  throw new CttmError(
    'invalid',
    `The ${column} ${quote(cell)} looks like ${damage}. Correct it, or if that is the name, write it as ="name".`,
  );
}

/** As in "Lee, Ann". */
const isSurnameFirst = (text: string): boolean => /^[^,@]+,[^,@]+$/.test(text) && !/^\p{Ll}[^\p{Lu}]*$/u.test(text);
const isDirectoryName = (text: string): boolean => text.split(',').every((part) => /^\s*[a-z]+=/i.test(part));

/** A user's name may well hold a comma or a bar, as "Lee, Ann" and "auth0|17" do. */
function listSignIn(text: string, kind: Content): string | undefined {
  const sign = (kind === 'user' ? /[;\n]/ : /[;\n|]/).exec(text)?.[0];
  if (sign) return sign;
  if (text.includes(',') && !isDirectoryName(text) && !(kind === 'user' && isSurnameFirst(text))) return ',';
  return kind === 'user' ? /@[^@\s|/]*([\s|/])[^@]*@/.exec(text)?.[1] : undefined;
}

/** A cell's names: one, unless the user has said what to split it at. */
export function namesIn(cell: string, kind: Content, reading: Reading): string[] {
  const { split } = reading;
  if (KEPT.test(cell)) return [textIn(cell)];
  const whole = nameIn(cell, kind);
  if (kind === 'user' && split?.trim() === ',' && isSurnameFirst(whole)) {
    throw new CttmError(
      'invalid',
      `The user ${quote(whole)} could be one person or two. Give each a row, or if that is the name, write it as ="name".`,
    );
  }
  const parts = split === undefined ? [whole] : whole.split('\n').flatMap((line) => line.split(split));
  const names = parts.map((part) => part.trim()).filter(Boolean);
  return (names.length > 0 ? names : ['']).map((name) => {
    const sign = KEPT.test(name) ? undefined : listSignIn(name, kind);
    if (!sign) return name === whole ? name : nameIn(name, kind);
    throw new CttmError(
      'invalid',
      `The ${kind} ${quote(name)} looks like several, with ${quote(sign)} between them. Split such cells ${how('split', reading)}, or if that is one name, write it as ="name".`,
    );
  });
}

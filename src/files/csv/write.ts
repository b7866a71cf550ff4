import { stringify } from 'csv-stringify/sync';
import { CttmError } from '../../base/errors';
import { hold } from '../../base/held';

/** A number or a date stays one. Any text stays text. */
export type Cell = string | number | Date | undefined;

const MOST_CHARACTERS = 100_000_000;

/** What a spreadsheet would take for a number, a date or a flag. */
const NOT_TEXT =
  /^[\d\s.,:/%e+-]+$|^(true|false)$|^(\d+[-. ]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-. ]?\d*$/i;

function asText(text: string): string {
  // Where the list separator is the semicolon, a cell may start in the middle of a name.
  const safe = text.replace(/([;\t\r\n])(?=[\s"]{0,300}[=+@＝＋＠－-])/g, "$1'");
  return NOT_TEXT.test(safe) && /\d|^(true|false)$/i.test(safe) ? `'${safe}` : safe;
}

const OPTIONS = {
  escape_formulas: true,
  quoted_string: true,
  record_delimiter: 'windows',
  cast: { string: asText, date: (date: Date) => date.toISOString() },
} as const;

/** A CSV file for a spreadsheet, a row at a time. */
export class CsvWriter {
  /** Without the mark, Excel does not take the file for UTF-8. */
  text = '\ufeff';

  constructor(headings: string[]) {
    this.add(headings);
  }

  add(cells: Cell[]): void {
    const row = stringify([cells], OPTIONS);
    hold(4 * row.length);
    if ((this.text += row).length <= MOST_CHARACTERS) return;
    throw new CttmError('limit', 'The file would be over 100 MB. Ask for one partner, or for a shorter time.');
  }
}

import { CsvError, parse } from 'csv-parse/sync';
import { CttmError } from '../../base/errors';
import { at, invalidAt } from '../../base/source-positions';
import { FILE_LIMITS } from '../limits';
import type { Header } from './header';

/** Hands over each filled row below the header, trimmed, with the number that a spreadsheet shows for it. */
export function forEachRow(text: string, header: Header, take: (cells: string[], row: number) => void): void {
  let row = header.row - 1;
  function onRecord(record: string[]): null {
    const cells = record.map((cell) => cell.trim());
    if (++row === header.row || cells.every((cell) => cell === '')) return null;
    at({ row }, () => take(cells, row));
    return null;
  }
  const table = text.slice(header.offset);
  for (let [rows, end] = [0, 0]; (end = table.indexOf('\n', end) + 1) > 0;) {
    if (++rows > FILE_LIMITS.rows + 1) {
      throw new CttmError('limit', `A table may have at most ${FILE_LIMITS.rows} rows. Split it.`);
    }
  }
  try {
    parse(table, {
      delimiter: header.delimiter,
      record_delimiter: '\n',
      trim: true,
      relax_column_count: true,
      relax_quotes: true,
      on_record: onRecord,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const fault = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'A quote is never closed' : 'Text follows a closing quote';
    throw invalidAt({ row: row + 1 }, `${fault}. Quote a whole cell, and write a quote inside it twice.`);
  }
}

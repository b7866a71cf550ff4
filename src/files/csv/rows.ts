import { CsvError, parse } from 'csv-parse/sync';
import { CttmError } from '../../base/errors';
import { at, invalidAt } from '../../base/source-positions';
import { FILE_LIMITS } from '../limits';
import type { Header } from './header';

/** A spreadsheet takes `="a, b"` for one cell, though CSV would want quotes around it all. */
function withKeptTextQuoted(text: string, delimiter: string): string {
  const isEdge = (sign = '\n'): boolean => sign === '\n' || sign === delimiter;
  return text.replace(/="([^"\n]+)"/g, (cell, name: string, index: number) =>
    name.includes(delimiter) && isEdge(text[index - 1]) && isEdge(text[index + cell.length]) ? `"=""${name}"""` : cell,
  );
}

/** Hands over each filled row below the header, trimmed, with the number that a spreadsheet shows for it. */
export function forEachRow(text: string, header: Header, take: (cells: string[], row: number) => void): void {
  let row = header.start - 1;
  function onRecord(record: string[]): null {
    const cells = record.map((cell) => cell.replaceAll('\u2028', '\n').trim());
    if (++row === header.row || cells.every((cell) => cell === '')) return null;
    at({ row }, () => take(cells, row));
    return null;
  }
  const table = withKeptTextQuoted(text.slice(header.offset), header.delimiter);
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

import { parse } from 'csv-parse/sync';
import { CttmError, quote } from '../../base/errors';
import { NAME_KINDS } from '../../policy/facts/names';
import { invalidAt } from '../../base/source-positions';
import { FILE_LIMITS } from '../limits';

const COLUMNS = [...NAME_KINDS, 'tenant'] as const;
export type Column = (typeof COLUMNS)[number];

export interface Header {
  row: number;
  delimiter: string;
  /** Every heading, as written. */
  cells: string[];
  columns: Partial<Record<Column, number>>;
  /** Where the header's line starts in the text. */
  offset: number;
  /** The filled rows above it. */
  above: { row: number; cells: string[] }[];
}

const DELIMITERS = [',', ';', '\t', '|'];
const LAYOUTS = 'user,role or role,permission or user,permission';

/** To leave out such a column could give more access than the table means, or less. */
const MEANINGFUL =
  /expir|until|valid|(^|[^a-z])(end|start|from)([^a-z]|$)|status|state|activ|enabl|disabl|suspend|revok|remov|delet|effect|allow|deny|denied|action|access|scope|resource|tenant|^(role|permission)s?[\W_]*\d*$/i;

export const columnOf = (cell: string): Column | undefined =>
  COLUMNS.find((name) => name === cell.trim().toLowerCase());

export const isHeader = (cells: string[]): boolean =>
  NAME_KINDS.filter((kind) => cells.some((cell) => columnOf(cell) === kind)).length >= 2;

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parse(line, { delimiter, trim: true, relax_quotes: true })[0] ?? [];
  } catch {
    return [line];
  }
}

function columnsOf(cells: string[], row: number): Header['columns'] {
  const columns: Header['columns'] = {};
  for (const [index, cell] of cells.entries()) {
    const column = columnOf(cell);
    if (column && column in columns) throw invalidAt({ row }, `There are two ${column} columns. Keep one.`);
    if (column) columns[column] = index;
    else if (MEANINGFUL.test(cell)) {
      throw invalidAt(
        { row },
        `The column ${quote(cell)} may say who has access, and is not read. Keep only the rows to be granted, and delete the column.`,
      );
    }
  }
  if (NAME_KINDS.every((kind) => kind in columns)) {
    throw invalidAt({ row }, `With user, role and permission it is unclear who gets what. Use files with ${LAYOUTS}.`);
  }
  return columns;
}

/** Finds the first row that names two of the columns, and with it the delimiter. */
export function findHeader(text: string): Header {
  const above: { row: number; line: string }[] = [];
  let [delimiters, row] = [DELIMITERS, 0];
  for (const { 0: ended, index: offset } of text.matchAll(/[^\n]*\n?/g)) {
    const line = ended.replace('\n', '').slice(0, 65_536);
    row++;
    // Excel's own way to name the delimiter.
    const declared = above.length === 0 && /^"?sep=(.)/i.exec(line)?.[1];
    if (declared) delimiters = [declared, ...DELIMITERS];
    if (declared || /^[\s,;|"]*$/.test(line)) continue;

    const delimiter = delimiters.find((each) => isHeader(cellsOf(line, each)));
    if (delimiter) {
      const cells = cellsOf(line, delimiter);
      const titles = above.map((title) => ({ row: title.row, cells: cellsOf(title.line, delimiter) }));
      return { row, delimiter, cells, columns: columnsOf(cells, row), offset, above: titles };
    }
    if (above.push({ row, line }) > FILE_LIMITS.titleRows) break;
  }
  const [first] = above;
  if (!first) throw new CttmError('invalid', `The file is empty. It needs a header with the columns ${LAYOUTS}.`);
  throw invalidAt(
    { row: first.row },
    `No header was found; the file starts with ${quote(first.line)}. Name the columns ${LAYOUTS}.`,
  );
}

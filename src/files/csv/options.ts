import { CttmError, quote } from '../../base/errors';
import { readChoice, readFlag, readList, readOptions, readText } from '../../base/values';

export const COLUMNS = ['user', 'role', 'permission', 'tenant', 'label'] as const;
export type Column = (typeof COLUMNS)[number];

export const TABLE_FORMATS = ['table', 'casbin'] as const;

/** How to read a table. */
export interface TableOptions {
  /** By default `table`, which is CSV or .xlsx. */
  format?: (typeof TABLE_FORMATS)[number];
  /** The heading of each column that has another name. `null` says that there is no such column. */
  columns?: Partial<Record<Column, string | null>>;
  /** Only the rows that have such a value, or one of several, under each of these headings. */
  where?: Record<string, string | readonly string[]>;
  /** The headings of columns that look as if they bore on access, and do not. */
  ignore?: readonly string[];
  /** What stands between several names in one cell. */
  split?: string;
  /** With `false` the first row is data, and the headings are 1, 2, 3 and so on. */
  header?: boolean;
  /** For a workbook that has several. */
  sheet?: string;
  encoding?: string;
}

export interface Reading extends TableOptions {
  /** Owns the names that have no tenant. */
  tenant?: string;
  /** Whether a refusal may name the command's flags. */
  isCommand?: boolean;
  /** How many grants the table may stand for. */
  most?: number;
  onRow?: (row: number) => void;
}

const [LONGEST_TEXT, MOST_ITEMS] = [1_000, 100];

const REMEDIES = {
  column: ['with --column user=HEADING, and likewise for role or permission', 'by choosing its columns'],
  where: ['with --where HEADING=VALUE', 'with a filter on that column'],
  ignore: ['with --ignore HEADING', 'by ignoring that column'],
  split: ['with --split SIGN', 'by choosing the sign to split at'],
  sheet: ['with --sheet NAME', 'as the sheet to read'],
  casbin: ['with --format casbin', 'in the format casbin'],
} as const;

/** How the user gives an option, to end a sentence with. */
export const how = (option: keyof typeof REMEDIES, { isCommand }: Reading): string =>
  REMEDIES[option][isCommand ? 0 : 1];

const textOf = (name: string) => (value: unknown) => readText(value ?? null, name, LONGEST_TEXT) as string;

function readWhere(value: unknown): TableOptions['where'] {
  const given = readOptions(value, Object.keys(value ?? {}), 'where');
  const headings = readList(Object.keys(given), 'where', MOST_ITEMS).map(textOf('A heading'));
  const valuesOf = (heading: string): string[] =>
    readList([given[heading]].flat(), 'where', MOST_ITEMS).map(textOf(`The value for ${quote(heading)}`));
  return Object.fromEntries(headings.map((heading) => [heading, valuesOf(heading)]));
}

export function readTableOptions(value: unknown, of: string): TableOptions {
  const known = ['format', 'columns', 'where', 'ignore', 'split', 'header', 'sheet', 'encoding'] as const;
  const given = readOptions(value, known, of);
  const columns = Object.entries(readOptions(given.columns, COLUMNS, 'columns')).flatMap(([column, heading]) =>
    heading === undefined ? [] : [[column, heading === null ? null : textOf(`The ${column} column`)(heading) || null]],
  );
  if (given.split === '') throw new CttmError('invalid', 'The sign to split at is empty. Give one such as ";".');
  return {
    format: readChoice(given.format, 'format', TABLE_FORMATS),
    columns: Object.fromEntries(columns),
    where: readWhere(given.where),
    ignore: readList(given.ignore ?? [], 'ignore', MOST_ITEMS).map(textOf('A heading')),
    split: readText(given.split, 'split', 8),
    header: readFlag(given.header, 'header'),
    sheet: readText(given.sheet, 'sheet', LONGEST_TEXT),
    encoding: readText(given.encoding, 'encoding', LONGEST_TEXT),
  };
}

import { parse } from 'csv-parse/sync';
import { CttmError, quote } from '../../base/errors';
import { invalidAt } from '../../base/source-positions';
import { FILE_LIMITS } from '../limits';
import { columnOf, kindsIn, LAYOUTS, plain, synonymOf } from './columns';
import { how, type Reading } from './options';

export interface Header {
  /** 0 where the table has none. */
  row: number;
  delimiter: string;
  /** Every heading, as written. */
  cells: string[];
  /** The table's first row, and where that starts in the text. */
  start: number;
  offset: number;
  /** The filled rows above it. */
  above: { row: number; cells: string[] }[];
}

interface Line {
  row: number;
  offset: number;
  text: string;
  /** Its cells by each delimiter, the likeliest first. */
  splits: { delimiter: string; cells: string[] }[];
}

const DELIMITERS = [',', ';', '\t', '|'];

function cellsOf(line: string, delimiter: string): string[] {
  try {
    const cells: string[] = parse(line, { delimiter, trim: true, relax_quotes: true })[0] ?? [];
    return cells.map((cell) => cell.replaceAll('\u2028', ' '));
  } catch {
    return [line];
  }
}

/** The filled lines among which the header must be. */
function firstLines(text: string): Line[] {
  const lines: Line[] = [];
  let [delimiters, row] = [DELIMITERS, 0];
  for (const { 0: ended, index: offset } of text.matchAll(/[^\n]*\n?/g)) {
    const line = ended.replace('\n', '').slice(0, 65_536);
    row++;
    // Excel's own way to name the delimiter.
    const declared = lines.length === 0 && /^"?sep=(.)/i.exec(line)?.[1];
    if (declared) delimiters = [declared, ...DELIMITERS];
    if (declared || /^[\s,;|"]*$/.test(line)) continue;
    const splits = delimiters.map((delimiter) => ({ delimiter, cells: cellsOf(line, delimiter) }));
    if (lines.push({ row, offset, text: line, splits }) > FILE_LIMITS.titleRows) break;
  }
  if (lines.length > 0) return lines;
  throw new CttmError('invalid', `The file is empty. It needs a header with the columns ${LAYOUTS}.`);
}

function headerAt(lines: Line[], { row, offset }: Line, split: Line['splits'][number]): Header {
  const above = lines.filter((line) => line.row < row);
  const titles = above.map((line) => ({ row: line.row, cells: cellsOf(line.text, split.delimiter) }));
  return { row, start: row, offset, ...split, above: titles };
}

/** A tab is in no name, so cells that were pasted from a spreadsheet are told from a list in one cell. */
function likeliestSplit({ splits }: Line, { split }: Reading): Line['splits'][number] {
  const fitting = splits.filter(({ delimiter, cells }) => cells.length > 1 && delimiter !== split && delimiter !== '|');
  return fitting.find(({ delimiter }) => delimiter === '\t') ?? fitting[0] ?? (splits[0] as Line['splits'][number]);
}

function search(lines: Line[], reading: Reading): Header | undefined {
  const named = Object.values(reading.columns ?? {}).filter((heading) => heading !== null);
  const has = (cells: string[], heading: string): boolean => cells.some((cell) => plain(cell) === plain(heading));
  const tests: ((cells: string[], line: Line) => boolean)[] = [
    (cells) => cells.length > 1 && named.length > 0 && named.every((heading) => has(cells, heading)),
    (cells) => kindsIn(cells, columnOf).length >= 2,
    (cells) => kindsIn(cells, synonymOf).length >= 2,
    // Further down, "member" is more likely somebody's role.
    (cells, line) => line === lines[0] && cells.length > 1 && kindsIn(cells, synonymOf).length === 1,
    (cells, line) =>
      line === lines[0] && (synonymOf(cells[0] ?? '') === 'user' || named.some((each) => has(cells, each))),
  ];
  for (const isHeader of tests) {
    for (const line of lines) {
      const split = line.splits.find(({ cells }) => isHeader(cells, line));
      if (split) return headerAt(lines, line, split);
    }
  }
  return undefined;
}

function numbered(first: Line, reading: Reading): Header {
  const { delimiter, cells } = likeliestSplit(first, reading);
  return {
    row: 0,
    start: first.row,
    offset: first.offset,
    delimiter,
    cells: cells.map((_, at) => `${at + 1}`),
    above: [],
  };
}

/** Finds the row that names the columns, and with it the delimiter. */
export function findHeader(text: string, reading: Reading): Header {
  const lines = firstLines(text);
  const first = lines[0] as Line;
  const header = reading.header === false ? numbered(first, reading) : search(lines, reading);
  if (header) return header;
  const remedy = lines.some((line) => /^\s*[pg]\s*,/.test(line.text))
    ? `If it is casbin's policy, read it ${how('casbin', reading)}.`
    : `Name the columns ${LAYOUTS}, or say which is which ${how('column', reading)}.`;
  throw invalidAt({ row: first.row }, `No header was found; the file starts with ${quote(first.text)}. ${remedy}`);
}

/** For someone who is yet to choose the columns: the header if there is one, or else what could stand for it. */
export function guessHeader(text: string, reading: Reading): Header & { isFound: boolean } {
  const lines = firstLines(text);
  const first = lines[0] as Line;
  const found = reading.header === false ? undefined : search(lines, reading);
  if (!found && !reading.header) return { ...numbered(first, reading), isFound: false };
  return { ...(found ?? headerAt(lines, first, likeliestSplit(first, reading))), isFound: true };
}

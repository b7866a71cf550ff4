import { CttmError, quote } from '../../base/errors';
import {
  fullName,
  kindOf,
  type NameKind,
  readName,
  readTenantName,
  sameName,
  tenantOf,
} from '../../policy/facts/names';
import { invalidAt } from '../../base/source-positions';
import type { Pair } from '../../policy/rules/pairs';
import { decode } from '../text/decode';
import { nameIn } from './cells';
import { columnOf, findHeader, type Header, isHeader } from './header';
import { notesOnLookalikes } from './lookalikes';
import { forEachRow } from './rows';

export interface Table {
  pairs: Pair[];
  /** What was assumed or left out. */
  notes: string[];
}

export interface TableOptions {
  /** Owns the names that have no tenant. */
  tenant: string;
  encoding?: string;
  onRow?: (row: number) => void;
}

const TOTAL = /^((grand |sub-?)?totals?|sum|count):?$/i;

/** A title has spaces or gaps where a row of names has none. Sorting a sheet can leave such rows above the header. */
function notesOnHeader({ above, cells, columns, row }: Header): string[] {
  const named = [columns.user, columns.role, columns.permission].filter((index) => index !== undefined);
  const isName = (cell = ''): boolean => /^[^\s:]+$/.test(cell) && !/^\d+[-/.]\d+[-/.]\d+$/.test(cell);
  const data = above.find((title) => named.every((index) => isName(title.cells[index])));
  if (data) {
    throw invalidAt(
      { row: data.row },
      `This looks like data above the header in row ${row}. Move it down, or delete it.`,
    );
  }
  const unread = cells.filter((cell) => cell !== '' && !columnOf(cell)).map(quote);
  const titles = above.map((title) => `row ${title.row}, ${quote(title.cells.filter(Boolean).join(' '))}`);
  return [
    ...(titles.length > 0 ? [`Skipped above the header: ${titles.join('; ')}.`] : []),
    ...(unread.length > 0 ? [`Columns that were not read: ${unread.join(', ')}.`] : []),
  ];
}

function pairIn(cells: string[], { columns }: Header, tenant: string): Pick<Pair, 'what' | 'to'> {
  const home = cells[columns.tenant ?? -1]
    ? readTenantName(nameIn(cells[columns.tenant ?? -1] ?? '', 'tenant'))
    : tenant;
  if (columns.user === undefined && !sameName(home, tenant)) {
    throw new CttmError(
      'invalid',
      `A tenant column gives the user's tenant, and this table has no users. Write another tenant's role as name#${home}.`,
    );
  }
  function nameOf(kind: NameKind): string {
    const text = nameIn(cells[columns[kind] ?? -1] ?? '', kind);
    if (kind === 'user') return readName(fullName(kind, text, home), [kind]);
    return readName(kindOf(text) === kind ? text : fullName(kind, text, tenant), [kind]);
  }
  const to = nameOf(columns.user === undefined ? 'role' : 'user');
  return { to, what: nameOf(columns.permission === undefined ? 'role' : 'permission') };
}

/** A cell under no heading is most often the second half of a name that held the delimiter. */
function requireHeaded(cells: string[], header: Header): void {
  if (cells.length === 1) {
    throw new CttmError(
      'invalid',
      `The row holds only ${quote(cells[0])}. It needs two names, with ${quote(header.delimiter)} between them.`,
    );
  }
  const first = header.cells.findIndex((cell) => cell !== '');
  const stray = cells.find((cell, index) => cell !== '' && index > first && !header.cells[index]);
  // Such a shift can also end in a column that is not read, and leave only an empty cell over.
  const last = header.cells.length - 1;
  const isShifted = cells.length > last + 1 && cells[last] !== '' && !columnOf(header.cells[last] ?? '');
  if (stray === undefined && !isShifted) return;
  const fault = stray === undefined ? 'The row has more cells than the header' : `${quote(stray)} is under no heading`;
  throw new CttmError(
    'invalid',
    `${fault}. Give each grant a row of its own, and quote a name that holds ${quote(header.delimiter)}.`,
  );
}

/** Reads a CSV file as pairs of what is granted and to whom. Its refusals leave the file's name to the caller. */
export function readTable(bytes: Uint8Array, { tenant, encoding, onRow }: TableOptions): Table {
  const { text, note } = decode(bytes, { encoding, mayAssume: true });
  const header = findHeader(text);
  const notes = [...(note ? [note] : []), ...notesOnHeader(header)];
  const pairs: Pair[] = [];
  const seen: { repeat?: string; doubled?: string; total?: number } = {};

  forEachRow(text, header, (cells, row) => {
    onRow?.(row);
    if (isHeader(cells)) {
      if (cells.every((cell, index) => columnOf(cell) === columnOf(header.cells[index] ?? ''))) {
        return void (seen.repeat ??= `Rows that repeat the header were skipped, the first being row ${row}.`);
      }
      throw new CttmError('invalid', 'Another table starts here, with other columns. Give each a file of its own.');
    }
    requireHeaded(cells, header);
    const pair = pairIn(cells, header, tenant);
    const user = cells[header.columns.user ?? -1] ?? '';
    if (kindOf(user) === 'user' && sameName(tenantOf(user), tenantOf(pair.to))) {
      seen.doubled ??= `A user's name is taken whole, so that row ${row} names ${pair.to}.`;
    }
    seen.total = cells.some((cell) => TOTAL.test(cell)) && cells.some((cell) => /^\d+$/.test(cell)) ? row : undefined;
    pairs.push({ ...pair, row });
  });
  if (seen.total) throw invalidAt({ row: seen.total }, 'The last row looks like a total. Delete it, or move it up.');
  if (pairs.length === 0) notes.push('There are no rows below the header.');
  notes.push(...[seen.repeat, seen.doubled].filter((each) => each !== undefined), ...notesOnLookalikes(pairs));
  return { pairs, notes };
}

import { CttmError, quote } from '../../base/errors';
import { at, invalidAt } from '../../base/source-positions';
import { readLabel } from '../../base/values';
import {
  fullName,
  kindOf,
  type NameKind,
  readName,
  readTenantName,
  sameName,
  tenantOf,
} from '../../policy/facts/names';
import type { Pair } from '../../policy/rules/pairs';
import { FILE_LIMITS } from '../limits';
import { nameIn, namesIn, textIn } from './cells';
import { columnOf, type Columns, columnsIn, kindsIn, plain, synonymOf } from './columns';
import { RowFilter } from './filter';
import { findHeader, type Header } from './header';
import { notesOnLookalikes } from './lookalikes';
import type { Reading } from './options';
import { rolesInRow } from './resources';
import { forEachRow } from './rows';

export interface Table {
  pairs: Pair[];
  /** What was assumed or left out. */
  notes: string[];
  /** The headings of columns that were neither read nor ignored on purpose. */
  unheeded?: string[];
  /** What the pairs' numbers count, if not rows. */
  unit?: 'line';
}

type Layout = Header & { columns: Columns };

const TOTAL = /^((grand |sub-?)?totals?|sum|count):?$/i;

export function requireRoomFor(count: number, { most = FILE_LIMITS.rows }: Reading): void {
  if (count > most) throw new CttmError('limit', `A table may make at most ${most} grants here. Split it.`);
}

/** A title has spaces or gaps where a row of names has none. Sorting a sheet can leave such rows above the header. */
function notesOnHeader({ above, columns, row }: Layout, unread: string[]): string[] {
  const named = [columns.user, columns.role, columns.permission].filter((index) => index !== undefined);
  const isName = (cell = ''): boolean => /^[^\s:]+$/.test(cell) && !/^\d+[-/.]\d+[-/.]\d+$/.test(cell);
  const data = above.find((title) => named.every((index) => isName(title.cells[index])));
  if (data) {
    throw invalidAt(
      { row: data.row },
      `This looks like data above the header in row ${row}. Move it down, or delete it.`,
    );
  }
  const titles = above.map((title) => `row ${title.row}, ${quote(title.cells.filter(Boolean).join(' '))}`);
  return [
    ...(titles.length > 0 ? [`Skipped above the header: ${titles.join('; ')}.`] : []),
    ...(unread.length > 0 ? [`Columns that were not read: ${unread.map(quote).join(', ')}.`] : []),
  ];
}

function* pairsIn(cells: string[], row: number, { columns }: Layout, tenant: string, reading: Reading): Iterable<Pair> {
  const home = cells[columns.tenant ?? -1]
    ? readTenantName(nameIn(cells[columns.tenant ?? -1] ?? '', 'tenant'))
    : tenant;
  if (columns.user === undefined && !sameName(home, tenant)) {
    throw new CttmError(
      'invalid',
      `A tenant column gives the user's tenant, and this table has no users. Write another tenant's role as name#${home}.`,
    );
  }
  const namesOf = (kind: NameKind): string[] =>
    namesIn(cells[columns[kind] ?? -1] ?? '', kind, reading).map((text) => {
      if (kind === 'user') return readName(fullName(kind, text, home), [kind]);
      return readName(kindOf(text) === kind ? text : fullName(kind, text, tenant), [kind]);
    });
  const holders = namesOf(columns.user === undefined ? 'role' : 'user');
  const kind = columns.permission === undefined ? 'role' : 'permission';
  const granted = columns[kind] === undefined ? [undefined] : rolesInRow(namesOf(kind), cells, columns, reading);
  const label = (holders.length === 1 && readLabel(textIn(cells[columns.label ?? -1] ?? ''))) || undefined;
  for (const to of holders) for (const what of granted) yield { what, to, row, ...(label && { label }) };
}

/** A cell under no heading is most often the second half of a name that held the delimiter. */
function requireHeaded(cells: string[], header: Layout): void {
  if (cells.length === 1 && Object.keys(header.columns).length > 1) {
    throw new CttmError(
      'invalid',
      `The row holds only ${quote(cells[0])}. It needs two names, with ${quote(header.delimiter)} between them.`,
    );
  }
  const first = header.cells.findIndex((cell) => cell !== '');
  const stray = cells.find((cell, index) => cell !== '' && index > first && !header.cells[index]);
  // Such a shift can also end in a column that is not read, and leave only an empty cell over.
  const last = header.cells.length - 1;
  const isShifted = cells.length > last + 1 && cells[last] !== '' && !Object.values(header.columns).includes(last);
  if (stray === undefined && !isShifted) return;
  const fault = stray === undefined ? 'The row has more cells than the header' : `${quote(stray)} is under no heading`;
  throw new CttmError(
    'invalid',
    `${fault}. Give each grant a row of its own, and quote a name that holds ${quote(header.delimiter)}.`,
  );
}

/** Whether a row repeats the header, as where files have been joined. Another table's header is refused. */
function isRepeat(cells: string[], header: Header): boolean {
  const hasOwnNames = kindsIn(header.cells, columnOf).length >= 2;
  const meaningOf = hasOwnNames ? columnOf : plain;
  const isSame = (): boolean => cells.every((cell, index) => meaningOf(cell) === meaningOf(header.cells[index] ?? ''));
  if (!hasOwnNames && header.row > 0 && isSame()) return true;
  if (kindsIn(cells, hasOwnNames ? columnOf : synonymOf).length < 2) return false;
  if (isSame()) return true;
  if (header.row === 0)
    throw new CttmError('invalid', 'This looks like a header, and the table was said to have none.');
  throw new CttmError('invalid', 'Another table starts here, with other columns. Give each a file of its own.');
}

/** Reads CSV as pairs of what is granted and to whom. Its refusals leave the file's name to the caller. */
export function readCsv(text: string, reading: Reading): Table {
  const { tenant, onRow } = reading;
  if (tenant === undefined) throw new CttmError('invalid', 'Name the tenant that grants, with --tenant.');
  const header = findHeader(text, reading);
  const { columns, notes } = at({ row: header.start }, () => columnsIn(header.cells, reading));
  const filter = at({ row: header.start }, () => new RowFilter(header.cells, columns, reading));
  const layout = { ...header, columns };
  notes.push(...notesOnHeader(layout, filter.unread));
  const pairs: Pair[] = [];
  const seen: { repeat?: string; doubled?: string; total?: number } = {};

  forEachRow(text, header, (cells, row) => {
    onRow?.(row);
    if (isRepeat(cells, header)) {
      return void (seen.repeat ??= `Rows that repeat the header were skipped, the first being row ${row}.`);
    }
    requireHeaded(cells, layout);
    if (!filter.takes(cells)) return;
    const user = cells[columns.user ?? -1] ?? '';
    for (const pair of pairsIn(cells, row, layout, tenant, reading)) {
      if (kindOf(user) === 'user' && sameName(tenantOf(user), tenantOf(pair.to))) {
        seen.doubled ??= `A user's name is taken whole, so that row ${row} names ${pair.to}.`;
      }
      requireRoomFor(pairs.push(pair), reading);
    }
    seen.total = cells.some((cell) => TOTAL.test(cell)) && cells.some((cell) => /^\d+$/.test(cell)) ? row : undefined;
  });
  if (seen.total) throw invalidAt({ row: seen.total }, 'The last row looks like a total. Delete it, or move it up.');
  notes.push(...filter.notes);
  if (pairs.length === 0 && filter.notes.length === 0) notes.push('There are no rows below the header.');
  notes.push(...[seen.repeat, seen.doubled].filter((each) => each !== undefined), ...notesOnLookalikes(pairs));
  return { pairs, notes, unheeded: filter.unheeded };
}

import { CttmError, quote } from '../../base/errors';
import { someOf } from '../../base/values';
import { NAME_KINDS, type NameKind } from '../../policy/facts/names';
import { type Column, COLUMNS, how, type Reading } from './options';

// Which heading is taken for what.

export type Columns = Partial<Record<Column | 'resourceType' | 'resourceId', number>>;

export const LAYOUTS = 'user,role or role,permission or user,permission';

const OWN_HEADINGS = [...NAME_KINDS, 'tenant'] as const;

/** What directories and people call the columns, without case, spaces or signs. */
const SYNONYMS: Record<NameKind, RegExp> = {
  user: /^(users|user(name|id|login|principalname|email)|upn|samaccountname|login(name|id)?|(primary|work|member)?e?mail(address)?(es|s)?|members?)$/,
  role: /^(roles|rolenames?|groups?|group(display)?names?|memberof)$/,
  permission: /^(permissions|permissionnames?|privileges?|entitlements?)$/,
};

export const plain = (text: string): string => text.normalize().trim().replace(/\s+/g, ' ').toLowerCase();

/** The column whose own name a heading is. */
export const columnOf = (cell: string): Column | undefined => OWN_HEADINGS.find((name) => name === plain(cell));

export const lettersOf = (cell: string): string => plain(cell).replace(/[\s_.:;-]|\(s\)|\[required\]/g, '');

export function synonymOf(cell: string): NameKind | undefined {
  const letters = lettersOf(cell);
  return NAME_KINDS.find((kind) => letters === kind || SYNONYMS[kind].test(letters));
}

export const kindsIn = (cells: string[], kindOf: (cell: string) => Column | undefined): NameKind[] =>
  NAME_KINDS.filter((kind) => cells.some((cell) => kindOf(cell) === kind));

export function indexOfHeading(cells: string[], heading: string): number {
  const [index, other] = cells.flatMap((cell, at) => (plain(cell) === plain(heading) ? [at] : []));
  if (other !== undefined) throw new CttmError('invalid', `There are two columns ${quote(heading)}. Keep one.`);
  if (index !== undefined) return index;
  const headings = someOf(cells.filter(Boolean).map(quote));
  throw new CttmError('invalid', `There is no column ${quote(heading)}. The headings are ${headings}.`);
}

/** One without the other, or a second one, is left to be refused as a column that bears on access and is not read. */
export function resourceColumnsIn(
  cells: string[],
  { user, role }: Partial<Record<Column, unknown>>,
  isFree: (index: number) => boolean = () => true,
): Columns {
  const find = (letters: string): number => cells.findIndex((cell, at) => lettersOf(cell) === letters && isFree(at));
  const [resourceType, resourceId] = [find('resourcetype'), find('resourceid')];
  const isWhole = user !== undefined && role !== undefined && resourceType >= 0 && resourceId >= 0;
  return isWhole ? { resourceType, resourceId } : {};
}

const namedKinds = (columns: Columns): NameKind[] => NAME_KINDS.filter((kind) => kind in columns);

/** What the user has said counts first, then a column's own name, and a synonym only if those are not enough. */
export function columnsIn(cells: string[], reading: Reading): { columns: Columns; notes: string[] } {
  const { columns: given = {}, ignore = [] } = reading;
  const columns: Columns = {};
  const isFree = (index: number): boolean =>
    !Object.values(columns).includes(index) && !ignore.some((each) => plain(each) === plain(cells[index] ?? ''));
  const candidates = (column: Column, kindOf: (cell: string) => Column | undefined): number[] =>
    column in given || column in columns
      ? []
      : [...cells.keys()].filter((at) => kindOf(cells[at] ?? '') === column && isFree(at));

  for (const column of COLUMNS) {
    const heading = given[column];
    if (!heading) continue;
    const index = indexOfHeading(cells, heading);
    if (!isFree(index)) throw new CttmError('invalid', `The column ${quote(heading)} is named for two things.`);
    columns[column] = index;
  }
  for (const column of OWN_HEADINGS) {
    const [index, other] = candidates(column, columnOf);
    if (other !== undefined) throw new CttmError('invalid', `There are two ${column} columns. Keep one.`);
    if (index !== undefined) columns[column] = index;
  }
  const taken: string[] = [];
  for (const kind of namedKinds(columns).length < 2 ? NAME_KINDS : []) {
    const found = candidates(kind, synonymOf);
    const headings = found.map((index) => quote(cells[index]));
    if (found.length > 1) {
      const remedy = reading.isCommand ? `with --column ${kind}=HEADING` : how('column', reading);
      throw new CttmError('invalid', `Any of ${someOf(headings)} could be the ${kind}. Say which ${remedy}.`);
    }
    if (found.length === 0) continue;
    columns[kind] = found[0];
    taken.push(`${headings[0]} for the ${kind}`);
  }
  requireLayout(cells, columns, reading);
  Object.assign(columns, resourceColumnsIn(cells, columns, isFree));
  return { columns, notes: taken.length > 0 ? [`Columns were taken as follows: ${taken.join(', ')}.`] : [] };
}

function requireLayout(cells: string[], columns: Columns, reading: Reading): void {
  const kinds = namedKinds(columns);
  if (kinds.length === 3) {
    throw new CttmError(
      'invalid',
      `With user, role and permission it is unclear who gets what. Use files with ${LAYOUTS}, or name two ${how('column', reading)}.`,
    );
  }
  if ('label' in columns && !('user' in columns)) {
    throw new CttmError('invalid', "A label column gives the user's label, and this table has no users.");
  }
  // A column that was not understood may be the roles, so a list of users alone must be plainly meant.
  const isAllRead = cells.filter(Boolean).length === Object.keys(columns).length;
  if (kinds.length === 2 || (kinds[0] === 'user' && (isAllRead || reading.columns?.role === null))) return;
  const alone = reading.isCommand ? ' For users alone, add --column role= with no heading.' : '';
  throw new CttmError(
    'invalid',
    `It is unclear who gets what. Say which of ${someOf(cells.filter(Boolean).map(quote))} is which ${how('column', reading)}.${alone}`,
  );
}

// Roles on a resource in a table.
import { CttmError, quote } from '../../base/errors';
import { idSpelt, spellId } from '../../policy/facts/ids';
import { isOnResource, onResource, readName, readTypeName, resourceIn } from '../../policy/facts/names';
import { nameIn, namesIn, textIn } from './cells';
import { type Columns, lettersOf } from './columns';
import type { Reading } from './options';

const REMEDY = 'Give the table the columns "resource type" and "resource id"';

/** Whoever types `viewer@project:my_doc` hardly means the project myDoc. */
function requirePlainId(role: string): void {
  const id = resourceIn(role)?.id;
  if (id === undefined || idSpelt(id) === id) return;
  throw new CttmError(
    'invalid',
    `In ${quote(role)} the id would be read as ${quote(idSpelt(id))}. ${REMEDY}, or if that is meant, write it as ="name".`,
  );
}

/** What a row grants: its names, on each of its resources if the table has such columns. An empty id is refused. */
export function rolesInRow(names: string[], cells: string[], columns: Columns, reading: Reading): string[] {
  const cellOf = (column: keyof Columns): string => cells[columns[column] ?? -1] ?? '';
  if (textIn(cellOf('role')) === cellOf('role')) names.forEach(requirePlainId);
  if (columns.resourceId === undefined) return names;
  const placed = names.find(isOnResource);
  if (placed) throw new CttmError('invalid', `${placed} is on a resource already. Name the role alone.`);
  const type = readTypeName(nameIn(cellOf('resourceType'), 'resource type'));
  const ids = namesIn(cellOf('resourceId'), 'resource id', reading);
  return names.flatMap((role) => ids.map((id) => readName(onResource(role, { type, id: spellId(id) }), ['role'])));
}

/** With a column such as `project` left unread, each row would grant its role on every project. */
export function requireNoTypeAmong(headings: readonly string[], types: readonly string[]): void {
  for (const heading of headings) {
    const letters = lettersOf(heading);
    const isOf = (type: string): boolean =>
      letters.startsWith(lettersOf(type)) &&
      /^(s|ids?|names?|no|nr|number|code|key|#)?$/.test(letters.slice(lettersOf(type).length));
    const type = types.find(isOf);
    if (type === undefined) continue;
    throw new CttmError(
      'invalid',
      `The column ${quote(heading)} is not read, so each row would count for every ${type}. ${REMEDY}, or ignore that column.`,
    );
  }
}

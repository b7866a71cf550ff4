import { NAME_KINDS } from '../../policy/facts/names';
import { columnOf, resourceColumnsIn, synonymOf } from './columns';
import { mayBearOnAccess } from './filter';
import { guessHeader } from './header';
import type { Column, Reading } from './options';
import { forEachRow } from './rows';
import type { TypeOf } from '../../base/shapes';
import type { tableOutline } from './outline-shape';

export type TableOutline = TypeOf<typeof tableOutline>;

const [SAMPLE_ROWS, MOST_VALUES, MOST_COLUMNS, LONGEST_CELL] = [5, 20, 200, 200];
const LABEL = /^(label|(display|full)?[\s_]*name)$/i;

function guessColumns(headings: string[]): TableOutline['columns'] {
  const only = (fits: (heading: string) => boolean): string | undefined =>
    headings.filter(fits).length === 1 ? headings.find(fits) : undefined;
  const own = (column: Column): string | undefined => only((heading) => columnOf(heading) === column);
  const isEnough = NAME_KINDS.filter(own).length >= 2;
  const columns: TableOutline['columns'] = { tenant: own('tenant') };
  for (const kind of NAME_KINDS) {
    columns[kind] = own(kind) ?? (isEnough ? undefined : only((heading) => synonymOf(heading) === kind));
  }
  return { ...columns, label: columns.user && only((heading) => LABEL.test(heading)) };
}

export function outlineCsv(text: string, reading: Reading): TableOutline {
  const header = guessHeader(text, reading);
  const headings = header.cells.slice(0, MOST_COLUMNS);
  const columns = header.isFound ? guessColumns(headings) : { user: headings[0] };
  const read = Object.values(resourceColumnsIn(headings, columns));
  const doubtful = headings.flatMap((heading, index) =>
    mayBearOnAccess(heading) && !read.includes(index) ? [{ heading, index, values: new Set<string>() }] : [],
  );
  const sample: string[][] = [];
  let rows = 0;
  forEachRow(text, header, (cells) => {
    const cellAt = (index: number): string => (cells[index] ?? '').slice(0, LONGEST_CELL);
    if (++rows <= SAMPLE_ROWS) sample.push(headings.map((_, index) => cellAt(index)));
    for (const { index, values } of doubtful) if (values.size < MOST_VALUES) values.add(cellAt(index));
  });
  return {
    header: header.isFound,
    headings,
    columns,
    doubtful: doubtful.map(({ heading, values }) => ({ heading, values: [...values] })),
    sample,
    rows,
  };
}

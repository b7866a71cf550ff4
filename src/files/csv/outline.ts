import { NAME_KINDS } from '../../policy/facts/names';
import { columnOf, synonymOf } from './columns';
import { mayBearOnAccess } from './filter';
import { guessHeader } from './header';
import type { Column, Reading } from './options';
import { forEachRow } from './rows';

/** What a table looks like, for someone who is to choose how it is read. */
export interface TableOutline {
  /** A workbook's filled sheets. The first is the one described, unless another was named. */
  sheets?: string[];
  /** Whether the headings are a row of the table, and not just numbers. */
  header: boolean;
  headings: string[];
  /** A guess, which leaves out what is in doubt. */
  columns: Partial<Record<Column, string>>;
  /** The columns that may say who has access, with their first few values. */
  doubtful: { heading: string; values: string[] }[];
  /** The first few rows. Long cells are cut. */
  sample: string[][];
  rows: number;
}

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
  const doubtful = headings.flatMap((heading, index) =>
    mayBearOnAccess(heading) ? [{ heading, index, values: new Set<string>() }] : [],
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

import { count, flag, list, object, optional, text } from '../../base/shapes';
import type { Column } from './options';

const heading = optional(text);
const columns = { user: heading, role: heading, permission: heading, tenant: heading, label: heading };

/** What a table looks like, for someone who is to choose how it is read. */
export const tableOutline = object({
  /** A workbook's filled sheets. The first is the one described, unless another was named. */
  sheets: optional(list(text)),
  /** Whether the headings are a row of the table, and not just numbers. */
  header: flag,
  headings: list(text),
  /** A guess, which leaves out what is in doubt. */
  columns: object(columns satisfies Record<Column, unknown>),
  /** The columns that may say who has access, with their first few values. */
  doubtful: list(object({ heading: text, values: list(text) })),
  /** The first few rows. Long cells are cut. */
  sample: list(list(text)),
  rows: count,
});

import { z } from 'zod';
import { CttmError } from '../../../src/base/errors';
import { COLUMNS, TABLE_FORMATS } from '../../../src/files/csv/options';
import { type Route, route } from '../route';
import { committed, count, preview } from '../schemas/answers';

const text = z.string();
const texts = z.array(text);
const described = (description: string): z.ZodOptional<z.ZodString> => text.optional().meta({ description });

const source = {
  text: described('The table as text. Give this or `base64`.'),
  base64: described('The bytes of a CSV or .xlsx file.'),
  header: z
    .boolean()
    .optional()
    .meta({ description: 'With false the first row is data, and the headings are 1, 2, 3…' }),
  sheet: described('For a workbook that has several.'),
  encoding: described('Of bytes that are not Unicode.'),
  split: described('What stands between several names in one cell.'),
};

/** Zod would look at every item of a list, however long, so the library checks these. */
const checkedLater = <T>(description: string, type: string): z.ZodOptional<z.ZodType<T>> =>
  (z.unknown() as z.ZodType<T>).optional().meta({ description, type });

function contentOf({ text: written, base64 }: { text?: string; base64?: string }): string | Uint8Array {
  if ((written === undefined) === (base64 === undefined)) {
    throw new CttmError('invalid', 'Give the table as either "text" or "base64".');
  }
  if (written !== undefined) return written;
  const bytes = Buffer.from(base64 as string, 'base64');
  if (bytes.toString('base64') === base64) return bytes;
  throw new CttmError('invalid', '"base64" is not base64 on one line, with its padding.');
}

export const tableRoutes: Route[] = [
  route({
    id: 'importTable',
    summary: 'Make the grants in a table, and the names that they need, all or nothing',
    method: 'POST',
    path: '/tenants/:tenant/import',
    body: z.strictObject({
      ...source,
      format: z.enum(TABLE_FORMATS).optional(),
      columns: checkedLater<Record<string, string | null>>(
        `The heading, or null, for any of: ${COLUMNS.join(', ')}.`,
        'object',
      ),
      where: checkedLater<Record<string, string | string[]>>(
        'For some headings, the values of the rows to take.',
        'object',
      ),
      ignore: checkedLater<string[]>('Headings that look as if they bore on access, and do not.', 'array'),
    }),
    response: z.union([committed.extend({ notes: texts }), preview.extend({ notes: texts })]),
    handle: async ({ tenant, body: { text, base64, ...options } }) =>
      tenant.importTable(contentOf({ text, base64 }), options),
  }),
  route({
    id: 'outlineTable',
    summary: "Get a table's headings and first rows, to choose its columns by. It changes nothing",
    method: 'POST',
    path: '/tenants/:tenant/import/outline',
    body: z.strictObject(source),
    response: z.strictObject({
      sheets: texts.optional(),
      header: z.boolean(),
      headings: texts,
      columns: z.partialRecord(z.enum(COLUMNS), text),
      doubtful: z.array(z.strictObject({ heading: text, values: texts })),
      sample: z.array(texts),
      rows: count,
    }),
    handle: async ({ tenant, body: { text, base64, ...options } }) =>
      tenant.outlineTable(contentOf({ text, base64 }), options),
  }),
];

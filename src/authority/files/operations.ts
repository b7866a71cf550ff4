// Files bring their parsers with them, which most apps need not load. So each `run` imports its own.
import { CttmError } from '../../base/errors';
import { choice, flag, maybe, shapeOf, unread } from '../../base/inputs';
import { type Optional, optional, type Shape, text } from '../../base/shapes';
import { COLUMNS, TABLE_FORMATS, type TableOptions } from '../../files/csv/options';
import { tableOutline } from '../../files/csv/outline-shape';
import { FILE_LIMITS } from '../../files/limits';
import { operation } from '../operations/declare';
import { changed, changedWith, texts } from '../operations/outputs';
import { route, TextReply } from '../operations/routes';
import type { ExportOptions, PartOptions } from './policy-file';

const content = unread<string | Uint8Array>();

const tableSource = {
  text: optional(text, 'The table as text. Give this or `base64`.'),
  base64: optional(text, 'The bytes of a CSV or .xlsx file.'),
  header: maybe(flag, 'With false the first row is data, and the headings are 1, 2, 3…'),
  sheet: optional(text, 'For a workbook that has several.'),
  encoding: optional(text, 'Of bytes that are not Unicode.'),
  split: optional(text, 'What stands between several names in one cell.'),
};

const tableOption = <Name extends keyof TableOptions>(
  type: 'object' | 'array',
  description: string,
): Optional<Shape<TableOptions[Name]>> =>
  optional(shapeOf<TableOptions[Name]>({ type }, { isOpaque: true }), description);

/** The input of a table's operation, from what its route was sent. */
function tableIn({ text: written, base64, ...options }: { text?: string; base64?: string }): object {
  if ((written === undefined) === (base64 === undefined)) {
    throw new CttmError('invalid', 'Give the table as either "text" or "base64".');
  }
  if (written !== undefined) return { content: written, options };
  const bytes = Buffer.from(base64 as string, 'base64');
  if (bytes.toString('base64') === base64) return { content: bytes, options };
  throw new CttmError('invalid', '"base64" is not base64 on one line, with its padding.');
}

/**
 * Makes the grants in a CSV or .xlsx file, and the tenant's own names that they need, all or nothing.
 * `notes` says what was assumed or left out.
 * @example await utsa.importTable(await readFile('staff.xlsx'), { where: { status: 'ACTIVE' }, split: ';' });
 */
export const importTable = operation({
  summary: 'Make the grants in a table, and the names that they need, all or nothing',
  input: { content, options: maybe(unread<TableOptions>()) },
  args: ['content', 'options'],
  needs: 'tenant.manage',
  output: changedWith({ notes: texts }),
  routes: {
    importTable: route({
      at: 'POST /tenants/:tenant/import',
      takes: {
        ...tableSource,
        format: maybe(choice(...TABLE_FORMATS)),
        columns: tableOption<'columns'>('object', `The heading, or null, for any of: ${COLUMNS.join(', ')}.`),
        where: tableOption<'where'>('object', 'For some headings, the values of the rows to take.'),
        ignore: tableOption<'ignore'>('array', 'Headings that look as if they bore on access, and do not.'),
      },
      call: (sent, { run }) => run(tableIn(sent)),
    }),
  },
  run: async ({ content, options }, acting) => (await import('./table-import')).importTable(acting, content, options),
});

/** A table's headings and first rows, for someone who is to choose its columns. */
export const outlineTable = operation({
  summary: "Get a table's headings and first rows, to choose its columns by. It changes nothing",
  input: { content, options: maybe(unread<TableOptions>()) },
  args: ['content', 'options'],
  needs: 'tenant.manage',
  output: tableOutline,
  routes: {
    outlineTable: route({
      at: 'POST /tenants/:tenant/import/outline',
      takes: tableSource,
      call: (sent, { run }) => run(tableIn(sent)),
    }),
  },
  run: async ({ content, options }, acting) => (await import('./table-import')).outlineTable(acting, content, options),
});

const TYPES = { json: 'application/json', yaml: 'application/yaml' } as const;
const YAML_TYPES = [TYPES.yaml, 'application/x-yaml', 'text/yaml'];
const ownPart = shapeOf<unknown>({}, { partOfFile: 'tenants' });

/** The tenant's own part of the policy, as the text of a policy file. It holds no secret. */
export const exportPolicy = operation({
  summary: "Get the tenant's own part of the policy as a policy file, without secrets",
  input: { options: maybe(unread<ExportOptions>()) },
  args: ['options'],
  needs: 'tenant.read',
  output: text,
  routes: {
    getPolicy: route({
      at: 'GET /tenants/:tenant/policy',
      takes: { format: maybe(choice('json', 'yaml'), 'By default as Accept asks, or else JSON.') },
      output: ownPart,
      textOutput: [TYPES.yaml],
      async call(sent, { accepts, run }) {
        const accepted = accepts([TYPES.json, ...YAML_TYPES]);
        const format = sent.format ?? (accepted && accepted !== TYPES.json ? 'yaml' : 'json');
        return new TextReply(TYPES[format], await run({ options: { format } }));
      },
    }),
  },
  run: async ({ options }, acting) => (await import('./policy-file')).exportPart(acting, options),
});

/** Makes the tenant's own part what a policy file states, all or nothing. */
export const applyPolicy = operation({
  summary: "Make the tenant's own part of the policy what a policy file states, all or nothing",
  input: { content, options: maybe(unread<PartOptions>()) },
  args: ['content', 'options'],
  needs: 'tenant.manage',
  output: changed,
  routes: {
    putPolicy: route({
      at: 'PUT /tenants/:tenant/policy',
      takes: { prune: maybe(flag, 'Also delete what the file leaves out.'), body: ownPart },
      textBody: [TYPES.json, ...YAML_TYPES],
      bodyLimit: FILE_LIMITS.requestBytes,
      call({ prune, body }, { hasBodyOf, run }) {
        if (typeof body !== 'string') {
          throw new CttmError('invalid', `Send the file with Content-Type: ${TYPES.json} or ${TYPES.yaml}.`);
        }
        return run({ content: body, options: { prune, format: hasBodyOf(YAML_TYPES) ? 'yaml' : 'json' } });
      },
    }),
  },
  run: async ({ content, options }, acting) => (await import('./policy-file')).applyPart(acting, content, options),
});

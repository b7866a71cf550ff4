import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../../format';
import { ChangeButton } from '../../ui/ChangeButton';
import { SelectField } from '../../ui/fields';
import { ImportDialog } from './ImportDialog';
import type { Column, Outline, Source } from './table';

const COLUMNS: [Column, string][] = [
  ['user', 'User'],
  ['label', 'Name to show'],
  ['role', 'Role'],
  ['permission', 'Permission'],
  ['tenant', "User's home tenant"],
];

const SIGNS: [string, string][] = [
  ['', 'One name'],
  [',', 'Several, with commas'],
  [';', 'Several, with semicolons'],
  ['|', 'Several, with bars'],
  ['\n', 'Several, one on each line'],
];

/** What is chosen for a column that may bear on access: nothing yet, all rows, or `=` and a value. */
const ALL_ROWS = 'all';

function Sample({ outline, titleOf }: { outline: Outline; titleOf: (heading: string) => string }): VNode {
  const { headings, sample, rows } = outline;
  return (
    <div class="sample" role="region" aria-label="The first rows" tabIndex={0}>
      <table>
        <caption>
          {rows > sample.length ? `The first ${sample.length} of ${counted(rows, 'row')}` : counted(rows, 'row')}
        </caption>
        <thead>
          <tr>
            {headings.map((heading, at) => (
              <th key={at}>{titleOf(heading)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {sample.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, at) => (
                <td key={at}>
                  <bdi>{cell}</bdi>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Lets the admin say which column is what, and which rows count. */
export function Mapping({ source, outline }: { source: Source; outline: Outline }): VNode {
  const [columns, setColumns] = useState(outline.columns);
  const [split, setSplit] = useState('');
  const [rules, setRules] = useState(new Map<string, string>());
  const titleOf = (heading: string): string => (outline.header ? heading : `Column ${heading}`);
  const choices = outline.headings.filter(Boolean).map((heading): [string, string] => [heading, titleOf(heading)]);
  const doubtful = outline.doubtful.filter(({ heading }) => !Object.values(columns).includes(heading));
  const chosen = doubtful.map(({ heading }) => [heading, rules.get(heading) ?? ''] as const);

  const body = {
    ...source,
    header: outline.header,
    sheet: source.sheet ?? outline.sheets?.[0],
    columns: Object.fromEntries(COLUMNS.map(([column]) => [column, columns[column] || null])),
    where: Object.fromEntries(
      chosen.flatMap(([heading, rule]) => (rule.startsWith('=') ? [[heading, rule.slice(1)]] : [])),
    ),
    ignore: chosen.flatMap(([heading, rule]) => (rule === ALL_ROWS ? [heading] : [])),
    split: split || undefined,
  };

  return (
    <>
      <Sample outline={outline} titleOf={titleOf} />
      <div class="mapping">
        {COLUMNS.map(([column, label]) => (
          <SelectField
            key={column}
            label={label}
            value={columns[column] ?? ''}
            onChange={(heading) => setColumns({ ...columns, [column]: heading })}
            options={[['', 'Not in the table'], ...choices]}
          />
        ))}
        <SelectField label="A cell holds" value={split} onChange={setSplit} options={SIGNS} />
        {doubtful.map(({ heading, values }) => (
          <SelectField
            key={heading}
            label={`Rows to take, by “${heading}”`}
            hint="This column may say who should have access."
            value={rules.get(heading) ?? ''}
            onChange={(rule) => setRules(new Map(rules).set(heading, rule))}
            options={[
              ['', 'Choose…'],
              ...values.map((value): [string, string] => [
                `=${value}`,
                value ? `Only “${value}”` : 'Only where it is empty',
              ]),
              [ALL_ROWS, 'All rows'],
            ]}
          />
        ))}
      </div>
      <div class="actions">
        <ChangeButton look="primary" opens={<ImportDialog body={body} />}>
          Preview
        </ChangeButton>
      </div>
    </>
  );
}

import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useAction, useLoad, useSettled } from '../../api/hooks';
import { request, send } from '../../api/http';
import { useTenant } from '../../shell/tenant';
import { ChangeButton } from '../../ui/ChangeButton';
import { CheckField, Field, LinesField, SelectField, TextField } from '../../ui/fields';
import { Card, Empty, Failure, Page } from '../../ui/parts';
import { ImportDialog } from './ImportDialog';
import { Mapping } from './Mapping';
import { base64Of, pastedRows, type Source } from './table';

function Columns({ content }: { content: Source }): VNode {
  const { name } = useTenant();
  const [{ sheet, header }, setLayout] = useState<Pick<Source, 'sheet' | 'header'>>({});
  const source = { ...content, sheet, header };
  const { data, error, isLoading } = useLoad(
    () => send(request('outlineTable', { tenant: name, ...source }), { query: { dryRun: true } }),
    [source],
  );
  return (
    <Card
      title="Its columns"
      lead="Choose users alone, users and roles, roles and permissions, or users and permissions."
    >
      <div class="fields">
        {data?.sheets && data.sheets.length > 1 && (
          <SelectField
            label="Sheet"
            value={sheet ?? data.sheets[0] ?? ''}
            onChange={(chosen) => setLayout({ sheet: chosen })}
            options={data.sheets.map((each) => [each, each])}
          />
        )}
        {data && (
          <CheckField
            label="The table has headings"
            value={header ?? data.header}
            onChange={(has) => setLayout({ sheet, header: has })}
          />
        )}
        {isLoading ? <Empty>Reading the table…</Empty> : <Failure error={error} />}
        {data && <Mapping key={JSON.stringify([sheet, data.headings, data.columns])} source={source} outline={data} />}
      </div>
    </Card>
  );
}

export function ImportPage(): VNode {
  const { mayManage } = useTenant();
  const [text, setText] = useState(pastedRows.get);
  const [file, setFile] = useState<{ base64: string; id: number }>();
  const [encoding, setEncoding] = useState('');
  const [isCasbin, setCasbin] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  const { run, error, clear } = useAction();
  const [settledText, settledEncoding] = [useSettled(text), useSettled(encoding.trim())];
  useEffect(() => pastedRows.set(''), []);

  function choose(chosen: File | undefined): void {
    setFile(undefined);
    setText('');
    if (chosen) run(async () => setFile({ base64: await base64Of(chosen), id: Date.now() }));
  }
  function type(typed: string): void {
    if (picker.current) picker.current.value = '';
    clear();
    setFile(undefined);
    setText(typed);
  }
  const typed = text.trim() && settledText.trim() ? { text: settledText } : undefined;
  const content = file ? { base64: file.base64, encoding: settledEncoding || undefined } : typed;

  return (
    <Page
      title="Import"
      lead="Add many people at once, with their roles. Nothing is deleted, and you see a preview first."
    >
      {mayManage && (
        <Card title="The table">
          <div class="fields">
            <Field label="Upload a file" hint="An Excel workbook (.xlsx) or a CSV file, of up to 5 MB.">
              {(control) => (
                <input
                  {...control}
                  ref={picker}
                  type="file"
                  accept=".xlsx,.csv,.tsv,.txt"
                  onChange={(event) => choose(event.currentTarget.files?.[0])}
                />
              )}
            </Field>
            <Failure error={error} />
            <LinesField
              label="Or paste rows"
              hint="Copy them from a spreadsheet, or type one person on each line."
              rows={5}
              value={text}
              onChange={type}
            />
            <details class="more">
              <summary>Other kinds of file</summary>
              <div class="fields">
                <CheckField label="It is casbin's policy.csv" value={isCasbin} onChange={setCasbin} />
                <TextField
                  label="Encoding"
                  hint="Only if letters come out wrong. For example, windows-1250."
                  value={encoding}
                  onChange={setEncoding}
                />
              </div>
            </details>
          </div>
        </Card>
      )}
      {content && !isCasbin && <Columns key={file?.id} content={content} />}
      {content && isCasbin && (
        <div class="actions">
          <ChangeButton look="primary" opens={<ImportDialog body={{ ...content, format: 'casbin' }} />}>
            Preview
          </ChangeButton>
        </div>
      )}
    </Page>
  );
}

import { type Reading, readTableOptions, TableImport } from '../../authority/command/tables';
import { entryOf } from '../../base/collections';
import { CttmError, quote } from '../../base/errors';
import { optional } from '../../base/values';
import { readTenantName } from '../../policy/facts/names';
import { printApplied } from '../difference';
import { nameOfInput, readInput } from '../input';
import { withProgress } from '../progress';
import type { Shared } from '../shared';
import { changing } from '../stores';

interface Options
  extends Shared, Pick<Reading, 'tenant' | 'format' | 'ignore' | 'split' | 'header' | 'sheet' | 'encoding'> {
  dryRun?: boolean;
  column?: string[];
  where?: string[];
}

/** The values that a flag has been given for each key. */
function valuesOf(flag: string, example: string, given: string[] = []): [string, string[]][] {
  const values = new Map<string, string[]>();
  for (const each of given) {
    const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(each) ?? [];
    if (!key) throw new CttmError('invalid', `${flag} takes a pair such as ${example}, not ${quote(each)}.`);
    entryOf(values, key.trim().toLowerCase(), () => []).push(value);
  }
  return [...values];
}

function readingOf({ tenant, column, where, format, ignore, split, header, sheet, encoding }: Options): Reading {
  if (tenant === undefined && format !== 'casbin') {
    throw new CttmError('invalid', 'Name the tenant that grants, with --tenant.');
  }
  const columns = valuesOf('--column', 'user=Email', column).map(([name, [heading, other]]) => {
    if (other !== undefined) throw new CttmError('invalid', `--column names ${quote(name)} twice. Keep one.`);
    return [name, heading];
  });
  const chosen = {
    columns: Object.fromEntries(columns),
    where: Object.fromEntries(valuesOf('--where', 'status=ACTIVE', where)),
  };
  const options = readTableOptions({ ...chosen, format, ignore, split, header, sheet, encoding }, 'import');
  return { ...options, tenant: optional(tenant, readTenantName), isCommand: true };
}

export async function importTables(paths: string[], options: Options): Promise<void> {
  const tables = new TableImport(readingOf(options));
  const applied = await withProgress(async (progress) => {
    for (const path of paths) {
      const file = nameOfInput(path);
      await tables.add(file, await readInput(path), (row) => progress.at(() => `Reading ${file}: row ${row}`));
    }
    return changing(options, (authority, dryRun) =>
      tables.applyTo(authority, dryRun, {
        onRow: (file, row, last) =>
          progress.at(() => `${dryRun ? 'Checking' : 'Importing'} ${file}: row ${row} of ${last}`),
        onChecked: () => dryRun || progress.at(() => 'Saving'),
      }),
    );
  });
  printApplied(applied, options);
}

import { engineOf } from '../../authority/authority';
import { importTables as importInto, type NamedTable } from '../../authority/table-import';
import { readTable } from '../../files/csv/table';
import { readTenantName } from '../../policy/facts/names';
import { at } from '../../base/source-positions';
import { printApplied } from '../difference';
import { nameOfInput, readInput } from '../input';
import { withProgress } from '../progress';
import type { Shared } from '../shared';
import { changing } from '../stores';

interface Options extends Shared {
  tenant: string;
  dryRun?: boolean;
  encoding?: string;
}

export async function importTables(paths: string[], options: Options): Promise<void> {
  const [tenant, { encoding }] = [readTenantName(options.tenant), options];
  const applied = await withProgress(async (progress) => {
    const tables: NamedTable[] = [];
    for (const path of paths) {
      const [file, bytes] = [nameOfInput(path), await readInput(path)];
      const onRow = (row: number): void => progress.at(() => `Reading ${file}: row ${row}`);
      tables.push({ file, ...at({ file }, () => readTable(bytes, { tenant, encoding, onRow })) });
    }
    return changing(options, (authority, dryRun) =>
      importInto(
        engineOf(authority),
        tables,
        { tenant, dryRun },
        {
          onRow: (file, row, last) =>
            progress.at(() => `${dryRun ? 'Checking' : 'Importing'} ${file}: row ${row} of ${last}`),
          onChecked: () => dryRun || progress.at(() => 'Saving'),
        },
      ),
    );
  });
  printApplied(applied, options);
}

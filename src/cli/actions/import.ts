import { engineOf } from '../../authority/authority';
import { commitAndReport, type NotingPlan, someOf } from '../../authority/policy-file-reports';
import { readTable, type Table } from '../../files/csv/table';
import { readTenantName } from '../../policy/facts/names';
import { at, located } from '../../base/source-positions';
import { grantPair } from '../../policy/rules/pairs';
import { createTenant } from '../../policy/rules/tenants';
import { existingTenant } from '../../policy/facts/view';
import { printApplied } from '../difference';
import { nameOfInput, readInput } from '../input';
import { type Progress, withProgress } from '../progress';
import type { Shared } from '../shared';
import { changing } from '../stores';

interface Options extends Shared {
  tenant: string;
  dryRun?: boolean;
  encoding?: string;
}

function planOf(tables: (Table & { file: string })[], name: string, dryRun: boolean, progress: Progress): NotingPlan {
  return function* (context, notes) {
    if (!context.draft.tenant(name)) {
      createTenant(context, name);
      notes.push(`The tenant ${name} is new.`);
    }
    const tenant = existingTenant(context.draft, name).name;
    for (const { file, pairs, notes: readingNotes } of tables) {
      const expiring: string[] = [];
      for (const pair of pairs) {
        progress.at(() => `${dryRun ? 'Checking' : 'Importing'} ${file}: row ${pair.row} of ${pairs.at(-1)?.row}`);
        try {
          if ((yield* grantPair(context, tenant, pair)) !== undefined) expiring.push(String(pair.row));
        } catch (error) {
          throw located(error, { file, row: pair.row });
        }
        yield;
      }
      notes.push(...readingNotes.map((note) => `${file}: ${note}`));
      if (expiring.length > 0)
        notes.push(`${file}: Rows whose grant exists and keeps its expiry: ${someOf(expiring)}.`);
    }
    if (!dryRun) progress.at(() => 'Saving');
  };
}

export async function importTables(paths: string[], options: Options): Promise<void> {
  const [tenant, { encoding }] = [readTenantName(options.tenant), options];
  const applied = await withProgress(async (progress) => {
    const tables: (Table & { file: string })[] = [];
    for (const path of paths) {
      const [file, bytes] = [nameOfInput(path), await readInput(path)];
      const onRow = (row: number): void => progress.at(() => `Reading ${file}: row ${row}`);
      tables.push({ file, ...at({ file }, () => readTable(bytes, { tenant, encoding, onRow })) });
    }
    return changing(options, (authority, dryRun) =>
      commitAndReport(
        engineOf(authority),
        { action: 'import', tenant, dryRun },
        planOf(tables, tenant, dryRun, progress),
      ),
    );
  });
  printApplied(applied, options);
}

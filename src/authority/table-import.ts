import { located } from '../base/source-positions';
import { someOf } from '../base/values';
import type { Table } from '../files/csv/table';
import { existingTenant } from '../policy/facts/view';
import { grantPair } from '../policy/rules/pairs';
import { createTenant } from '../policy/rules/tenants';
import type { Engine } from './engine';
import { type Applied, commitAndReport, type NotingPlan } from './policy-file-reports';

export type NamedTable = Table & { file: string };

export interface ImportProgress {
  onRow(file: string, row: number, lastRow: number): void;
  onChecked(): void;
}

function planOf(tables: NamedTable[], name: string, progress: ImportProgress): NotingPlan {
  return function* (context, notes) {
    if (!context.draft.tenant(name)) {
      createTenant(context, name);
      notes.push(`The tenant ${name} is new.`);
    }
    const tenant = existingTenant(context.draft, name).name;
    for (const { file, pairs, notes: readingNotes } of tables) {
      const expiring: string[] = [];
      for (const pair of pairs) {
        progress.onRow(file, pair.row, pairs.at(-1)?.row ?? 0);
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
    progress.onChecked();
  };
}

/** Makes the grants of some tables in one change, as the operator. The tenant is created if need be. */
export function importTables(
  engine: Engine,
  tables: NamedTable[],
  { tenant, dryRun }: { tenant: string; dryRun: boolean },
  progress: ImportProgress,
): Promise<Applied> {
  return commitAndReport(engine, { action: 'import', tenant, dryRun }, planOf(tables, tenant, progress));
}

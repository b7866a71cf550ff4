import { CttmError } from '../../base/errors';
import { at, located } from '../../base/source-positions';
import { someOf } from '../../base/values';
import type { Work } from '../../base/work';
import { readTableOptions } from '../../files/csv/options';
import type { TableOutline } from '../../files/csv/outline';
import { requireNoTypeAmong } from '../../files/csv/resources';
import type { Table } from '../../files/csv/table';
import { OPERATOR_TABLES, REQUEST_TABLES, type TableBounds } from '../../files/limits';
import { loadOutline, loadTable } from '../../files/tables/load';
import { isOnResource, sameName } from '../../policy/facts/names';
import { existingTenant } from '../../policy/facts/view';
import type { Context } from '../../policy/rules/context';
import { grantPair } from '../../policy/rules/pairs';
import { createTenant } from '../../policy/rules/tenants';
import type { Preview } from '../../policy/shown/preview';
import type { Engine } from '../../engine/engine';
import { Pacer } from '../../engine/work/pacer';
import { type Applied, commitAndReport } from './policy-file-reports';
import type { Committed } from '../../engine/requests';
import type { ActingTenant } from '../operations/acting';

export type NamedTable = Table & { file?: string };

export interface ImportProgress {
  onRow(file: string | undefined, row: number, lastRow: number): void;
  onChecked(): void;
}

/** Makes a table's grants, and gives its notes. `issuerOf` gives the tenant that acts for a row. */
function* grantAll(
  context: Context,
  { file, pairs, notes, unit, unheeded = [] }: NamedTable,
  issuerOf: (named: string | undefined) => string,
  progress?: ImportProgress,
): Work<string[]> {
  const types = context.draft.catalog()?.resources?.map(({ name }) => name) ?? [];
  if (pairs.some(({ what }) => what !== undefined && !isOnResource(what))) {
    at({ file }, () => requireNoTypeAmong(unheeded, types));
  }
  const expiring = new Set<string>();
  for (const pair of pairs) {
    progress?.onRow(file, pair.row, pairs.at(-1)?.row ?? 0);
    try {
      if ((yield* grantPair(context, issuerOf(pair.issuer), pair)) !== undefined) expiring.add(String(pair.row));
    } catch (error) {
      throw located(error, { file, [unit ?? 'row']: pair.row });
    }
    yield;
  }
  if (expiring.size === 0) return notes;
  return [...notes, `${unit ? 'Lines' : 'Rows'} whose grant exists and keeps its expiry: ${someOf([...expiring])}.`];
}

/** Makes the grants of some tables in one change, as the operator. Tenants are created if need be. */
export function importTables(
  engine: Engine,
  tables: NamedTable[],
  { tenant, dryRun }: { tenant?: string; dryRun: boolean },
  progress: ImportProgress,
): Promise<Applied> {
  const isAlone = tables.every(({ pairs }) => pairs.every(({ issuer }) => !issuer || sameName(issuer, tenant ?? '')));
  const request = { action: 'import', tenant: isAlone ? tenant : undefined, dryRun };
  return commitAndReport(engine, request, function* (context, notes) {
    function issuerOf(name = tenant as string): string {
      if (!context.draft.tenant(name)) {
        createTenant(context, name);
        notes.push(`The tenant ${name} is new.`);
      }
      return existingTenant(context.draft, name).name;
    }
    if (tenant !== undefined) issuerOf(tenant);
    for (const table of tables) {
      notes.push(...(yield* grantAll(context, table, issuerOf, progress)).map((note) => `${table.file}: ${note}`));
    }
    notes.push(...context.draft.warnings);
    progress.onChecked();
  });
}

const boundsFor = ({ options }: ActingTenant): TableBounds =>
  options.caller === 'operator' ? OPERATOR_TABLES : REQUEST_TABLES;

/** Makes a table's grants as one tenant, under the ordinary rules. */
export async function importTable(
  acting: ActingTenant,
  content: unknown,
  options: unknown,
): Promise<(Committed | Preview) & { notes: string[] }> {
  const reading = { ...readTableOptions(options, 'importTable'), tenant: acting.tenant };
  await acting.requireMayChange();
  const budget = acting.budget();
  return budget.during(async () => {
    const table = await loadTable(content, reading, boundsFor(acting), (work) => new Pacer(budget).run(work));
    // The last run of a plan is the one that counts.
    let notes: string[] = [];
    function* plan(context: Context): Work<void> {
      const tenant = existingTenant(context.draft, acting.tenant).name;
      notes = yield* grantAll(context, table, (named = tenant) => {
        if (sameName(named, tenant)) return tenant;
        throw new CttmError(
          'forbidden',
          `The domain ${named} is another tenant. ${tenant} can import only its own rules.`,
        );
      });
    }
    return { ...(await acting.change('import', plan, budget)), notes };
  });
}

export async function outlineTable(acting: ActingTenant, content: unknown, options: unknown): Promise<TableOutline> {
  const reading = { ...readTableOptions(options, 'outlineTable'), tenant: acting.tenant };
  await acting.requireMayChange();
  return loadOutline(content, reading, boundsFor(acting));
}

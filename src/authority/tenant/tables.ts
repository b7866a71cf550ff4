import type { TableOptions } from '../../files/csv/options';
import type { TableOutline } from '../../files/csv/outline';
import type { Preview } from '../../policy/shown/preview';
import type { Committed } from '../../engine/requests';
import type { Agent } from './acting';

export interface TenantTables<Result> {
  /**
   * Makes the grants in a CSV or .xlsx file, and the tenant's own names that they need, all or nothing.
   * `notes` says what was assumed or left out.
   * @example await utsa.importTable(await readFile('staff.xlsx'), { where: { status: 'ACTIVE' }, split: ';' });
   */
  importTable(content: string | Uint8Array, options?: TableOptions): Promise<Result & { notes: string[] }>;
  /** A table's headings and first rows, for someone who is to choose its columns. */
  outlineTable(content: string | Uint8Array, options?: TableOptions): Promise<TableOutline>;
}

export function tenantTables(agent: Agent): TenantTables<Committed | Preview> {
  return {
    importTable: async (content, options) =>
      (await import('../files/table-import')).importTable(agent, content, options),
    outlineTable: async (content, options) =>
      (await import('../files/table-import')).outlineTable(agent, content, options),
  };
}

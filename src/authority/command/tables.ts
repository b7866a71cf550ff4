import { located } from '../../base/source-positions';
import { finish } from '../../base/work';
import type { Reading } from '../../files/csv/options';
import { OPERATOR_TABLES } from '../../files/limits';
import { loadTable } from '../../files/tables/load';
import { engineOf } from '../engine-of';
import type { Applied } from '../files/policy-file-reports';
import { type ImportProgress, importTables, type NamedTable } from '../files/table-import';

export { type Reading, readTableOptions } from '../../files/csv/options';

/** The operator's import of several files. Each is read once, and all are applied in one change. */
export class TableImport {
  private readonly tables: NamedTable[] = [];

  constructor(private readonly reading: Reading) {}

  async add(file: string, bytes: Uint8Array, onRow: (row: number) => void): Promise<void> {
    try {
      const table = await loadTable(bytes, { ...this.reading, onRow }, OPERATOR_TABLES, async (work) => finish(work));
      this.tables.push({ file, ...table });
    } catch (error) {
      throw located(error, { file });
    }
  }

  applyTo(authority: object, dryRun: boolean, progress: ImportProgress): Promise<Applied> {
    return importTables(engineOf(authority), this.tables, { tenant: this.reading.tenant, dryRun }, progress);
  }
}

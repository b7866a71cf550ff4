import { LIMITS } from '../../base/limits';
import { readFlag, readList, readText, someOf } from '../../base/values';
import type { CatalogReleaseOptions, CatalogReport } from '../../policy/rules/catalog';
import { inOneStep } from '../../base/work';
import { showCatalog, type ShownCatalog } from '../../policy/shown/catalog';
import type { Engine } from '../../engine/engine';
import type { Applied } from '../files/policy-file-reports';

export interface CatalogOptions extends CatalogReleaseOptions {
  /** Change nothing, and tell what would happen. */
  dryRun?: boolean;
}

export interface CatalogApplied extends Applied, Pick<CatalogReport, 'notAdopted'> {}

export function readAdopt(adopt: unknown): CatalogReleaseOptions['adopt'] {
  if (!Array.isArray(adopt)) return readFlag(adopt, 'adopt');
  return readList(adopt, 'adopt', LIMITS.catalogNames).map(
    (role) => readText(role ?? null, 'A role in adopt', 2 * LIMITS.name) as string,
  );
}

export function notesOn({ notAdopted, storedVersion }: CatalogReport): string[] {
  if (storedVersion !== undefined)
    return [`The catalog stays as it is, since the stored one has the higher version ${storedVersion}.`];
  if (notAdopted.length === 0) return [];
  return [
    `These roles stay their tenants' own, and get nothing from the catalog: ${someOf(notAdopted)}. If they mean what the catalog's do, adopt them.`,
  ];
}

export function catalogOf(engine: Engine): Promise<ShownCatalog | undefined> {
  return engine.read((view) =>
    inOneStep(() => {
      const fact = view.catalog();
      return fact && showCatalog(fact);
    }),
  );
}

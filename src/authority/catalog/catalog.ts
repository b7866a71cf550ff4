import { LIMITS } from '../../base/limits';
import { readFlag, readList, readOptions, readText, someOf } from '../../base/values';
import { type CatalogManner, type CatalogReport, defineCatalog } from '../../policy/rules/catalog';
import { readCatalog, type StatedCatalog } from '../../policy/rules/stated-catalog';
import { inOneStep } from '../../base/work';
import { showCatalog, type ShownCatalog } from '../../policy/shown/catalog';
import type { Engine } from '../../engine/engine';
import { type Applied, commitAndReport } from '../files/policy-file-reports';

export interface CatalogOptions extends CatalogManner {
  /** Change nothing, and tell what would happen. */
  dryRun?: boolean;
}

export interface CatalogApplied extends Applied, Pick<CatalogReport, 'notAdopted'> {}

export function readAdopt(adopt: unknown): CatalogManner['adopt'] {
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

export async function applyCatalog(engine: Engine, definition: unknown, options: unknown): Promise<CatalogApplied> {
  const given = readOptions(options, ['prune', 'adopt', 'dryRun'], 'defineCatalog');
  const manner = { prune: readFlag(given.prune, 'prune'), adopt: readAdopt(given.adopt) };
  const dryRun = readFlag(given.dryRun, 'dryRun');
  // It is read when its turn comes, so that it keeps its place in the queue.
  let stated: StatedCatalog | undefined;
  let notAdopted: string[] = [];
  const applied = await commitAndReport(engine, { action: 'defineCatalog', dryRun }, function* (context, notes) {
    const report = yield* defineCatalog(context, (stated ??= yield* readCatalog(definition)), manner);
    notes.push(...notesOn(report));
    ({ notAdopted } = report);
  });
  return { ...applied, notAdopted };
}

import { CttmError } from '../../base/errors';
import { flag, input, maybe, shapeOf, unread } from '../../base/inputs';
import { list, object } from '../../base/shapes';
import * as rules from '../../policy/rules/catalog';
import { type CatalogDefinition, readCatalog, type StatedCatalog } from '../../policy/rules/stated-catalog';
import { shownEffect } from '../../policy/shown/facts';
import { commitAndReport } from '../files/policy-file-reports';
import { operation } from '../operations/declare';
import { dryRun } from '../operations/fields';
import { committed, texts } from '../operations/outputs';
import { route } from '../operations/routes';
import { type CatalogApplied, type CatalogOptions, notesOn, readAdopt } from './catalog';

const definition = shapeOf<CatalogDefinition>({}, { partOfFile: 'catalog' });
const prune = maybe(flag, 'Also delete what the catalog leaves out, from every tenant.');
const applied = object({ ...committed.fields, changes: list(shownEffect), notes: texts, notAdopted: texts });

export const defineCatalog = operation({
  summary: 'State the catalog, as the operator',
  input: {
    catalog: unread(definition),
    /** Also deletes what the catalog leaves out, from every tenant. */
    prune,
    /** Makes roles that tenants already have the catalog's: all of them, or those that are listed. */
    adopt: maybe(input(shapeOf<CatalogOptions['adopt']>({}), readAdopt)),
    /** Change nothing, and tell what would happen. */
    dryRun,
  },
  args: ['catalog'],
  needs: 'operator',
  output: shapeOf<CatalogApplied>(applied.schema),
  routes: {
    defineCatalog: route({
      at: 'PUT /operator/catalog',
      takes: { prune, adopt: maybe(flag, "Make the roles that tenants already have the catalog's."), body: definition },
      call({ body, ...query }, { acting, run }) {
        const { dryRun, ifRevision } = acting.options;
        if (ifRevision === undefined) return run({ catalog: body, ...query, dryRun });
        throw new CttmError('invalid', 'The catalog takes no If-Match. Give it a version.');
      },
    }),
  },
  async run({ catalog, prune, adopt, dryRun }, { engine }, action) {
    // It is read when its turn comes, so that it keeps its place in the queue.
    let stated: StatedCatalog | undefined;
    let notAdopted: string[] = [];
    const applied = await commitAndReport(engine, { action, dryRun }, function* (context, notes) {
      const report = yield* rules.defineCatalog(context, (stated ??= yield* readCatalog(catalog)), { prune, adopt });
      notes.push(...notesOn(report));
      ({ notAdopted } = report);
    });
    return { ...applied, notAdopted };
  },
});

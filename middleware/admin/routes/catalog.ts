import { z } from 'zod';
import { applyCatalog } from '../../../src/authority/catalog/catalog';
import { CttmError } from '../../../src/base/errors';
import { catalog as definition } from '../../../src/files/policy/schema';
import type { CatalogDefinition } from '../../../src/index';
import { type Route, route } from '../route';
import { committed, effect, tenantCatalog } from '../schemas/answers';
import { flag } from '../schemas/fields';

export const catalogRoutes: Route[] = [
  route({
    id: 'getCatalog',
    summary: 'The permissions and roles that every tenant has',
    method: 'GET',
    path: '/tenants/:tenant/catalog',
    response: tenantCatalog,
    handle: ({ tenant }) => tenant.catalog(),
  }),
  route({
    id: 'defineCatalog',
    summary: 'State the catalog, as the operator',
    method: 'PUT',
    path: '/operator/catalog',
    needs: 'operator',
    query: {
      prune: flag.optional().meta({ description: 'Also delete what the catalog leaves out, from every tenant.' }),
      adopt: flag.optional().meta({ description: "Make the roles that tenants already have the catalog's." }),
    },
    body: definition,
    response: z.strictObject({
      ...committed.shape,
      changes: z.array(effect),
      notes: z.array(z.string()),
      notAdopted: z.array(z.string()),
    }),
    handle({ engine, manner: { dryRun, ifRevision }, query, body }) {
      if (ifRevision !== undefined) throw new CttmError('invalid', 'The catalog takes no If-Match. Give it a version.');
      return applyCatalog(engine, body as CatalogDefinition, { ...query, dryRun });
    },
  }),
];

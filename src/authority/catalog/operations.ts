import { showCatalogTo, tenantCatalog } from '../../policy/shown/catalog';
import { read } from '../operations/declare';

/** The catalog, and which of its roles the tenant has kept as its own. */
export const catalog = read({
  summary: 'The permissions and roles that every tenant has',
  input: {},
  output: tenantCatalog,
  routes: { getCatalog: 'GET /tenants/:tenant/catalog' },
  read: (view, viewer) => showCatalogTo(view, viewer),
});

import { showCatalogTo, tenantCatalog, type TenantCatalog } from '../../policy/shown/catalog';
import { read } from '../operations/declare';
import { named } from '../../base/shapes';

/** The catalog, and which of its roles the tenant has kept as its own. */
export const catalog = read({
  summary: 'The permissions and roles that every tenant has',
  input: {},
  output: named<TenantCatalog>(tenantCatalog),
  routes: { getCatalog: 'GET /tenants/:tenant/catalog' },
  read: (view, viewer) => showCatalogTo(view, viewer),
});

import type { Work } from '../../base/work';
import { catalogIn, nameInTenant } from '../facts/catalog';
import type { View } from '../facts/view';
import { showCatalog, type ShownCatalog } from '../kinds/catalog';
import { shownCatalog } from '../kinds/catalog';
import { list, object, optional, text, type TypeOf } from '../../base/shapes';

export { showCatalog, type ShownCatalog };

export const tenantCatalog = object({
  ...shownCatalog.fields,
  /** The tenant's own roles that bear a name of the catalog, and get nothing from it. None without a catalog. */
  own: optional(list(text), "The tenant's own roles that bear a name of the catalog."),
});

export interface TenantCatalog extends TypeOf<typeof tenantCatalog> {}

export function* showCatalogTo(view: View, viewer: string): Work<TenantCatalog> {
  const fact = view.catalog();
  if (!fact) return { version: 0, permissions: [], roles: {} };
  const own: string[] = [];
  for (const stem of catalogIn(view)?.stems('role') ?? []) {
    const kept = nameInTenant(view.stored, stem, viewer) === undefined && view.name(stem + viewer);
    if (kept) own.push(kept.name);
    yield;
  }
  return { ...showCatalog(fact), own };
}

import type { Work } from '../../base/work';
import { catalogIn, nameInTenant } from '../facts/catalog';
import type { CatalogFact } from '../facts/facts';
import { kindOf, localOf } from '../facts/names';
import type { View } from '../facts/view';

type Granted = string | { name: string; when: string };

/** The catalog, in the form that `defineCatalog` takes. */
export interface ShownCatalog {
  version: number;
  permissions: string[];
  roles: Record<string, { inherits?: Granted[]; permissions?: Granted[] }>;
}

export function showCatalog({ version, names, grants }: CatalogFact): ShownCatalog {
  const localsOf = (kind: string): string[] => names.filter((stem) => kindOf(stem) === kind).map(localOf);
  const roles = new Map<string, ShownCatalog['roles'][string]>(localsOf('role').map((role) => [role, {}]));
  for (const { what, to, when } of grants) {
    const role = roles.get(localOf(to)) ?? {};
    roles.set(localOf(to), role);
    const list = (role[kindOf(what) === 'role' ? 'inherits' : 'permissions'] ??= []);
    list.push(when === undefined ? localOf(what) : { name: localOf(what), when });
  }
  return { version, permissions: localsOf('permission'), roles: Object.fromEntries(roles) };
}

export interface TenantCatalog extends ShownCatalog {
  /** The tenant's own roles that bear a name of the catalog, and get nothing from it. None without a catalog. */
  own?: string[];
}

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

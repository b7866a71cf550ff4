import type { CatalogFact } from '../facts/facts';
import { kindOf, localOf } from '../facts/names';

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

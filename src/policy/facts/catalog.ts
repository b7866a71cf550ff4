import { entryOf } from '../../base/collections';
import type { CatalogFact, CatalogGrant, GrantFact } from './facts';
import { fold, isReserved, kindOf, type NameKind, stemOf, tenantOf } from './names';
import type { Facts, View } from './view';

const NONE: readonly never[] = [];

/** A catalog, indexed. Its methods take stems in any spelling. */
export class Catalog {
  private readonly spellings = new Map<string, string>();
  private readonly stemsByKind = new Map<NameKind | undefined, string[]>();
  private readonly held = { role: new Map<string, CatalogGrant[]>(), permission: new Map<string, CatalogGrant[]>() };
  private readonly holders = new Map<string, CatalogGrant[]>();
  private readonly byEnds = new Map<string, CatalogGrant>();

  constructor({ names, grants }: CatalogFact) {
    for (const stem of names) {
      this.spellings.set(fold(stem), stem);
      entryOf(this.stemsByKind, kindOf(stem), () => []).push(stem);
    }
    for (const grant of grants) {
      const [what, to] = [fold(grant.what), fold(grant.to)];
      entryOf(this.held[kindOf(what) as 'role' | 'permission'], to, () => []).push(grant);
      entryOf(this.holders, what, () => []).push(grant);
      this.byEnds.set(what + to, grant);
    }
  }

  spelling(stem: string): string | undefined {
    return this.spellings.get(fold(stem));
  }

  stems(kind: NameKind): readonly string[] {
    return this.stemsByKind.get(kind) ?? NONE;
  }

  grantsTo(stem: string, kind: 'role' | 'permission'): readonly CatalogGrant[] {
    return this.held[kind].get(fold(stem)) ?? NONE;
  }

  grantsOf(stem: string): readonly CatalogGrant[] {
    return this.holders.get(fold(stem)) ?? NONE;
  }

  grantBetween(what: string, to: string): CatalogGrant | undefined {
    return this.byEnds.get(fold(what + to));
  }
}

const indexes = new WeakMap<CatalogFact, Catalog>();

export function indexOf(fact: CatalogFact): Catalog {
  let catalog = indexes.get(fact);
  if (!catalog) indexes.set(fact, (catalog = new Catalog(fact)));
  return catalog;
}

export function catalogIn(facts: Facts): Catalog | undefined {
  const fact = facts.catalog();
  return fact && indexOf(fact);
}

/** What a stem of the catalog is called in a tenant. None where the tenant keeps a role of its own by that name. */
export function nameInTenant(stored: Facts, stem: string, tenant: string): string | undefined {
  const own = stored.name(stem + tenant);
  if (!own) return stem + tenant;
  return own.kind === 'role' && !own.adopted && !isReserved(own.name) ? undefined : own.name;
}

/** What a grant of the catalog is in a tenant. None where the tenant keeps either end as a role of its own. */
export function grantIn(stored: Facts, issuer: string, stated: CatalogGrant): GrantFact | undefined {
  const to = nameInTenant(stored, stated.to, issuer);
  const what = to && nameInTenant(stored, stated.what, issuer);
  if (!to || !what) return undefined;
  const grant: GrantFact = { kind: 'grant', what, to, issuer, inCatalog: true };
  if (stated.when !== undefined) grant.when = stated.when;
  return grant;
}

export function isCatalogName(view: View, name: string): boolean {
  const stem = catalogIn(view)?.spelling(stemOf(name));
  return stem !== undefined && nameInTenant(view.stored, stem, tenantOf(name)) !== undefined;
}

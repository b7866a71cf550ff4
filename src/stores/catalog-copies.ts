import { type CatalogGrant, ID_SEPARATOR } from '../policy/facts/facts';
import { fold, stemOf, tenantOf } from '../policy/facts/names';

/** Collects the tenants that have made, by themselves, one of the grants that a release brings. */
export class CatalogCopies {
  /** In lower case. It may hold tenants whose copy has gone since. */
  readonly tenants = new Set<string>();
  private readonly sought: Set<string>;

  constructor(readonly grants: readonly CatalogGrant[]) {
    this.sought = new Set(grants.map(({ what, to }) => fold(to + ID_SEPARATOR + what)));
  }

  /** Takes the two ends of a stored grant. */
  note(what: string, to: string): void {
    if (this.sought.has(fold(stemOf(to) + ID_SEPARATOR + stemOf(what)))) this.tenants.add(fold(tenantOf(to)));
  }
}

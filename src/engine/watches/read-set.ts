import { PLATFORM } from '../../policy/facts/facts';
import { fold, tenantOf } from '../../policy/facts/names';

/** The tenants that some work has looked at. A change to any other cannot alter its result. */
export class ReadSet {
  readonly tenants: Set<string>;
  private last = '';

  constructor(tenants: Iterable<string> = []) {
    this.tenants = new Set(tenants);
  }

  readonly onTenant = (name: string): void => {
    const tenant = tenantOf(name);
    if (tenant === this.last) return;
    this.last = tenant;
    this.tenants.add(fold(tenant));
  };

  /** Takes the `tenants` of an entry. */
  isTouchedBy(touched: Iterable<string>): boolean {
    const { tenants } = this;
    for (const tenant of touched) if (tenant === PLATFORM || tenants.has(tenant) || tenants.has(PLATFORM)) return true;
    return false;
  }
}

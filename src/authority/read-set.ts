import { Draft } from '../policy/facts/draft';
import { fold, tenantOf } from '../policy/facts/names';
import type { View } from '../policy/facts/view';

/** The tenants that some work has looked at. A change to any other cannot alter its result. */
export class ReadSet {
  readonly tenants = new Set<string>();
  private last = '';

  /** A draft over a view, whose every read is noted here. */
  over(view: View): Draft {
    return new Draft(view, (name) => {
      const tenant = tenantOf(name);
      if (tenant !== this.last) this.tenants.add(fold((this.last = tenant)));
    });
  }

  /** Takes the `tenants` of an entry. */
  isTouchedBy(touched: Iterable<string>): boolean {
    for (const tenant of touched) if (tenant === '*' || this.tenants.has(tenant) || this.tenants.has('*')) return true;
    return false;
  }
}

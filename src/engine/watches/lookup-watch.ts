import { BYTES, hold } from '../../base/held';
import type { Work } from '../../base/work';
import type { Entry } from '../../policy/facts/entries';
import { type Fact, PLATFORM } from '../../policy/facts/facts';
import { sameName, tenantOf } from '../../policy/facts/names';
import { lookupsOf } from '../../policy/facts/observed';
import { type WatchStart, Watch } from './watch';

/** For a long change: it stands as long as each look-up that it made would still get the same answer. */
export class LookupWatch extends Watch {
  private readonly lookups: Set<string>;

  constructor(
    start: WatchStart,
    private readonly actingTenant: string,
  ) {
    const lookups = new Set<string>();
    super(start, { onLookup: (key) => lookups.size < lookups.add(key).size && hold(BYTES.object) });
    this.lookups = lookups;
  }

  protected override *absorb({ tenants, effects }: Entry): Work<void> {
    if (this.tenants.has(PLATFORM) || tenants.includes(PLATFORM)) return this.outdate();
    for (const { before, after } of effects) {
      if (this.deletesOwnUserOrTenant(before)) return this.outdate();
      const keys = [before, after].flatMap((fact) => (fact ? lookupsOf(fact) : []));
      if (keys.some((key) => this.lookups.has(key))) return this.outdate();
      yield;
    }
  }

  /**
   * Say the change began at revision 10 and will create ann, born at 11, and meanwhile others create ann at 11 and
   * delete her. The new ann would have the same `born`, so the deleted one's sessions would work for her.
   */
  private deletesOwnUserOrTenant(fact: Fact | undefined): boolean {
    return (fact?.kind === 'user' || fact?.kind === 'tenant') && sameName(tenantOf(fact.name), this.actingTenant);
  }
}

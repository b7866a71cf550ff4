import type { Fact } from './facts';
import { entryOf } from '../../base/collections';
import { tenantOf } from './names';

/** What a tenant has of each thing that a quota bounds. */
export interface Usage {
  names: number;
  grants: number;
  trusts: number;
  keys: number;
  tenants: number;
}

export type QuotaKind = keyof Usage;

const noUsage = (): Usage => ({ names: 0, grants: 0, trusts: 0, keys: 0, tenants: 0 });

/** Whose quota a fact counts against, and as what. */
export function chargeOf(fact: Fact): [tenant: string, kind: QuotaKind] | undefined {
  switch (fact.kind) {
    case 'grant':
      return [fact.issuer, 'grants'];
    case 'user':
    case 'role':
    case 'permission':
      return [tenantOf(fact.name), 'names'];
    case 'trust':
      return [fact.trustor, 'trusts'];
    case 'key':
      return [tenantOf(fact.user), 'keys'];
    case 'tenant':
      return fact.sponsor === undefined ? undefined : [fact.sponsor, 'tenants'];
    default:
      return undefined;
  }
}

export class Tally {
  private readonly byTenant = new Map<string, Usage>();
  private last: { tenant: string; usage: Usage } | undefined;

  count(fact: Fact | undefined, step: 1 | -1): void {
    const charge = fact && chargeOf(fact);
    if (!charge) return;
    // Facts come in runs of one tenant, and comparing its name is cheaper than hashing it.
    if (charge[0] !== this.last?.tenant)
      this.last = { tenant: charge[0], usage: entryOf(this.byTenant, charge[0], noUsage) };
    this.last.usage[charge[1]] += step;
  }

  of(tenant: string, kind: QuotaKind): number {
    return this.byTenant.get(tenant)?.[kind] ?? 0;
  }
}

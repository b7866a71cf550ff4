import { entryOf } from '../../base/collections';
import { grant } from '../kinds/grant';
import type { Charge, QuotaKind } from '../kinds/kind';
import { anyName } from '../kinds/names';
import { descriptionOf } from '../kinds/table';
import { type Fact, isName } from './facts';
import { bytesOf } from './weight';

export type { QuotaKind };

/** What a tenant has of each thing that a quota bounds. `bytes` is about what all of those take in memory. */
export type Usage = Record<QuotaKind, number>;

/** `scimChecksum` is bounded by no quota. It is a sum over SCIM's random ids, and so tells when one has come or gone. */
export type Tallied = QuotaKind | 'scimChecksum';
type Totals = Record<Tallied, number>;

const noUsage = (): Totals => ({
  names: 0,
  grants: 0,
  trusts: 0,
  keys: 0,
  invitations: 0,
  tenants: 0,
  bytes: 0,
  scimChecksum: 0,
});

/** Whose quota a fact counts against, and as what. */
export function chargeOf(fact: Fact): Charge | undefined {
  if (fact.kind === 'grant') return grant.charge(fact);
  return isName(fact) ? anyName.charge(fact) : descriptionOf(fact).charge(fact);
}

export class Tally {
  private readonly byTenant = new Map<string, Totals>();
  private last: { tenant: string; usage: Totals } | undefined;

  count(fact: Fact | undefined, step: 1 | -1): void {
    const charge = fact && chargeOf(fact);
    if (!fact || !charge) return;
    // Facts come in runs of one tenant, and comparing its name is cheaper than hashing it.
    if (charge[0] !== this.last?.tenant)
      this.last = { tenant: charge[0], usage: entryOf(this.byTenant, charge[0], noUsage) };
    if (charge[1] !== 'bytes') this.last.usage[charge[1]] += step;
    this.last.usage.bytes += step * bytesOf(fact);
    if (fact.kind === 'scimResource') this.last.usage.scimChecksum += step * parseInt(fact.id.slice(0, 8), 16);
    if (this.last.usage.bytes !== 0 || Object.values(this.last.usage).some(Boolean)) return;
    this.byTenant.delete(charge[0]);
    this.last = undefined;
  }

  of(tenant: string, kind: Tallied): number {
    return this.byTenant.get(tenant)?.[kind] ?? 0;
  }
}

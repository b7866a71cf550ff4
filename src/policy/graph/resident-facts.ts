import {
  type CatalogFact,
  type FactOf,
  type GrantFact,
  type NameFact,
  PLATFORM,
  type Ref,
  type SideFact,
  type TenantFact,
  type TrustRef,
} from '../facts/facts';
import type { NameKind } from '../facts/names';
import { DIRECTORY, namesInRef, ownPartitionOf, partitionOf, roleListOf } from '../facts/partitions';
import type { Tallied } from '../facts/usage';
import { type Facts, type Gaps, type Granted, type Grantee } from '../facts/view';
import type { Residency } from './residency';

export interface Reader {
  /** An answer rests on this partition. */
  onUse(partition: string): void;
  /**
   * A look-up needs a partition that is not held. If this returns, the look-up finds nothing, so that
   * the work goes on and tells what else it needs. Its result must then be thrown away.
   */
  onMiss(partition: string): void;
}

/** The one way to read a graph that holds only some partitions. No look-up passes for what it cannot know. */
export class ResidentFacts implements Facts {
  readonly gaps: Gaps = {
    lacks: (name) => !this.residency.holds(partitionOf(name)),
    miss: (name) => this.reader.onMiss(partitionOf(name)),
  };

  constructor(
    private readonly graph: Facts,
    private readonly residency: Residency,
    private readonly reader: Reader,
  ) {}

  catalog(): CatalogFact | undefined {
    return this.graph.catalog();
  }

  tenant(name: string): TenantFact | undefined {
    return this.at(name)?.tenant(name);
  }

  name(name: string): NameFact | undefined {
    return this.at(name)?.name(name);
  }

  find<R extends Ref>(ref: R): FactOf<R> | undefined {
    const names = namesInRef(ref);
    return names ? this.atAny(names)?.find(ref) : (this.graph.find(ref) ?? this.in(ownPartitionOf(ref))?.find(ref));
  }

  tenants(): Iterable<TenantFact> {
    return this.in(DIRECTORY)?.tenants() ?? [];
  }

  names(tenant: string, kind: NameKind): Iterable<NameFact> {
    return this.at(tenant)?.names(tenant, kind) ?? [];
  }

  ownRoles(stem: string): Iterable<NameFact> {
    const partition = roleListOf(stem);
    return this.in(partition) ? (this.residency.listedIn(partition) as Iterable<NameFact>) : [];
  }

  grantsTo(to: string, kind: Granted): Iterable<GrantFact> {
    return this.at(to)?.grantsTo(to, kind) ?? [];
  }

  grantsOf(what: string, kind: Grantee): Iterable<GrantFact> {
    return this.at(what)?.grantsOf(what, kind) ?? [];
  }

  grantsOn(trust: TrustRef): Iterable<GrantFact> {
    return this.atAny([trust.trustor, trust.trustee])?.grantsOn(trust) ?? [];
  }

  anchoredAt(name: string): Iterable<SideFact> {
    return (name === PLATFORM ? this.in(DIRECTORY) : this.at(name))?.anchoredAt(name) ?? [];
  }

  usage(tenant: string, kind: Tallied): number {
    return this.at(tenant)?.usage(tenant, kind) ?? 0;
  }

  /** What stands between two tenants is known from either. */
  private atAny(names: string[]): Facts | undefined {
    const partitions = names.map(partitionOf);
    return this.in(partitions.find((each) => this.residency.holds(each)) ?? (partitions[0] as string));
  }

  private at(name: string): Facts | undefined {
    return this.in(partitionOf(name));
  }

  private in(partition: string): Facts | undefined {
    if (!this.residency.holds(partition)) return void this.reader.onMiss(partition);
    this.reader.onUse(partition);
    return this.graph;
  }
}

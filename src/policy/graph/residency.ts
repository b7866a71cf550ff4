import { collect, type Work } from '../../base/work';
import { type Effect, type Fact, idOf, isName, partiesOf, PLATFORM } from '../facts/facts';
import { ImpliedView } from '../facts/implied';
import { everyoneAt, NAME_KINDS } from '../facts/names';
import { isRoleList, partitionOf, partitionsOf } from '../facts/partitions';
import { grantsAt } from '../facts/view';
import { bytesOf } from '../facts/weight';
import type { Graph } from './graph';

/** What a fact takes with its indexes, for each byte of its weight. */
const OVERHEAD = 2.5;
const EMPTY_BYTES = 600;

interface Resident {
  name: string;
  /** False while it comes in or goes out. */
  isWhole: boolean;
  usedAt: number;
  bytes: number;
  count: number;
  /** By id. A tenant's names and grants are found through the graph instead. */
  listed: Map<string, Fact>;
}

/**
 * Which partitions a graph holds. It has a fact exactly while it holds one of that fact's partitions.
 * A list of roles does not count for that, so a name is in the graph only with its whole tenant.
 */
export class Residency {
  bytesOfFacts = 0;
  private readonly residents = new Map<string, Resident>();
  private readonly byTenantNumber: (Resident | undefined)[] = [];
  private uses = 0;

  constructor(
    private readonly graph: Graph,
    private readonly bytesOfTables: () => number,
  ) {}

  /** All that the partitions take. Dropping one drops its tables too. */
  get bytes(): number {
    return this.bytesOfFacts + this.bytesOfTables();
  }

  /** Asking counts as a use. */
  holds(partition: string): boolean {
    return this.use(this.residents.get(partition));
  }

  /** Whether the tenant of a node is held. For a known name it reads no text. */
  holdsNode(id: number): boolean {
    const { nodes } = this.graph;
    const home = nodes.homeOf(id);
    if (home < this.byTenantNumber.length && this.use(this.byTenantNumber[home])) return true;
    const resident = this.residents.get(partitionOf(nodes.nameOf(id)));
    if (home !== 0) this.byTenantNumber[home] = resident;
    return this.use(resident);
  }

  bytesOf(partition: string): number {
    return this.residents.get(partition)?.bytes ?? 0;
  }

  /** The partitions that may be dropped, the least recently used first. */
  byLastUse(): string[] {
    const residents = [...this.residents.values()].filter(({ name }) => name !== PLATFORM);
    return residents.sort((a, b) => a.usedAt - b.usedAt).map(({ name }) => name);
  }

  listedIn(partition: string): Iterable<Fact> {
    return this.residents.get(partition)?.listed.values() ?? [];
  }

  /** The tenants that a partition's trusts, or its list of tenants, name. */
  *neighboursOf(partition: string): Iterable<string> {
    for (const fact of this.listedIn(partition)) yield* partiesOf(fact).map(partitionOf);
  }

  /** It leaves the facts that are here already untouched, so paused work can go on walking their lists. */
  *admit(name: string, facts: Iterable<Fact>): Work<void> {
    if (this.residents.has(name)) return;
    const resident = { name, isWhole: false, usedAt: ++this.uses, bytes: EMPTY_BYTES, count: 0, listed: new Map() };
    this.residents.set(name, resident);
    this.bytesOfFacts += EMPTY_BYTES;
    for (const fact of facts) {
      if (this.restsOnlyOn(name, fact)) this.graph.put(fact);
      yield this.account(resident, fact, 1);
    }
    resident.isWhole = true;
    this.graph.noticeEveryone(name);
  }

  /** From now on they count as not held. Each must then be erased. */
  disown(partitions: readonly string[]): void {
    for (const name of partitions) (this.residents.get(name) as Resident).isWhole = false;
  }

  *erase(name: string): Work<void> {
    const { graph } = this;
    const resident = this.residents.get(name) as Resident;
    const tenant = graph.tenant(name)?.name;
    for (const fact of [...(tenant ? yield* this.namesAndGrantsOf(tenant) : []), ...resident.listed.values()]) {
      if (this.restsOnlyOn(name, fact)) graph.delete(fact);
      yield this.account(resident, fact, -1);
    }
    // A fact that stayed behind would miss its own removal.
    if (resident.count !== 0) throw new Error(`Some facts of ${name} could not be dropped.`);
    if (tenant) graph.forgetTenant(tenant);
    this.residents.delete(name);
    this.bytesOfFacts -= resident.bytes;
  }

  /** What one change does to the partitions that are held. It is counted as taken. */
  *narrow(effects: readonly Effect[]): Work<Effect[]> {
    const narrowed: Effect[] = [];
    for (const effect of effects) {
      const [before, after] = [this.counted(effect.before, -1), this.counted(effect.after, 1)];
      if (before ?? after) narrowed.push({ before, after });
      yield;
    }
    return narrowed;
  }

  private use(resident: Resident | undefined): boolean {
    if (!resident?.isWhole) return false;
    resident.usedAt = ++this.uses;
    return true;
  }

  private restsOnlyOn(name: string, fact: Fact): boolean {
    if (isName(fact)) return !isRoleList(name);
    return partitionsOf(fact).every((other) => other === name || !this.residents.has(other));
  }

  private counted(fact: Fact | undefined, step: 1 | -1): Fact | undefined {
    if (!fact) return undefined;
    const residents = partitionsOf(fact).flatMap((name) => this.residents.get(name) ?? []);
    for (const resident of residents) this.account(resident, fact, step);
    return residents.some(({ name }) => !isRoleList(name)) ? fact : undefined;
  }

  private account(resident: Resident, fact: Fact, step: 1 | -1): void {
    const bytes = step * OVERHEAD * bytesOf(fact);
    resident.count += step;
    resident.bytes += bytes;
    this.bytesOfFacts += bytes;
    if (fact.kind === 'grant' || (isName(fact) && !isRoleList(resident.name))) return;
    if (step > 0) resident.listed.set(idOf(fact), fact);
    else resident.listed.delete(idOf(fact));
  }

  private *namesAndGrantsOf(tenant: string): Work<Fact[]> {
    const { graph } = this;
    const facts: Fact[] = [];
    const ends = new Set([everyoneAt(tenant)]);
    for (const kind of NAME_KINDS) {
      for (const fact of new ImpliedView(graph).names(tenant, kind)) {
        if (ends.add(fact.name) && graph.name(fact.name)) facts.push(fact);
        yield;
      }
    }
    for (const end of ends) {
      // A grant within the tenant is met at both of its ends.
      const grants = yield* collect(grantsAt(graph, end), ({ to }) => to === end || !ends.has(to));
      for (const grant of grants) facts.push(grant);
      yield;
    }
    return facts;
  }
}

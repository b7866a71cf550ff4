import type { EventEmitter } from 'node:events';
import { finishWithin } from '../../base/work';
import type { Caller } from '../../policy/decisions/callers';
import { isSurelyStranger, lackingFor } from '../../policy/decisions/reach-of-tenants';
import { PLATFORM } from '../../policy/facts/facts';
import { ImpliedView } from '../../policy/facts/implied';
import { tenantOf } from '../../policy/facts/names';
import { partitionOf } from '../../policy/facts/partitions';
import { Budget } from '../work/budget';
import type { Replica } from '../replica';
import type { Demand, Size } from './demand';
import { Misses } from './misses';
import { NotHeld } from './not-held';

const STEPS_AT_ONCE = 2_000;
const STEPS_TO_RULE_OUT = 30_000;
/** Any tenant can add to what a user holds, so only so much is loaded before a question shows that it is needed. */
const MOST_AHEAD = { partitions: 2_000, bytes: 64e6, steps: 200_000 };

/** What a question about every tenant is about. No tenant has this name, and neither has the platform. */
export const ALL_TENANTS = '*all';

/**
 * `req.access.has` cannot wait for a load, so the tenants that it may need are loaded beforehand, and pinned
 * here. Each `Access` has a `Caller` object of its own, which is the key to its pins.
 */
export class TenantPins {
  private readonly demands = new WeakMap<Caller, Demand>();
  /** A guard unpins when its response ends. An `Access` that the app asked for has no end, so the collector's is used. */
  private readonly forgotten = new FinalizationRegistry<Demand>((demand) => demand.end());
  private readonly misses = new Misses();

  constructor(private readonly replica: Replica) {}

  /**
   * Keeps the user's home, and the tenants behind the answers about some names or all, and behind those that
   * the user's earlier requests could not give. It gives no promise if all is at hand.
   */
  keep(caller: Caller, names: readonly string[] | 'all'): Promise<unknown> | undefined {
    const demand = this.replica.residency && this.demandOf(caller);
    if (!demand) return undefined;
    if (names === 'all') {
      // Last, so that it cannot use up what the others may load.
      const keepAll = (): Promise<void> | undefined => this.keepFor(demand, caller.user, undefined);
      return this.keep(caller, [caller.user])?.then(keepAll) ?? keepAll();
    }
    const subjects = new Set([PLATFORM, ...this.misses.of(caller.user), ...names.map(tenantOf)]);
    const loads = [...subjects].flatMap(
      (about) => this.keepFor(demand, caller.user, about === ALL_TENANTS ? undefined : about) ?? [],
    );
    return loads.length > 0 ? Promise.all(loads) : undefined;
  }

  /** As `keep`, until a response ends. */
  keepDuring(response: EventEmitter, caller: Caller, names: readonly string[] | 'all'): Promise<unknown> | undefined {
    if (!this.replica.residency) return undefined;
    if (!this.demands.has(caller)) response.once('close', () => this.release(caller));
    return this.keep(caller, names);
  }

  private keepFor(demand: Demand, user: string, about: string | undefined): Promise<void> | undefined {
    const before = demand.size();
    const missed = new Set<string>();
    const view = new ImpliedView(this.replica.policy.factsFor(demand.readerInto(missed)));
    if (finishWithin(STEPS_AT_ONCE, lackingFor(view, user, about))?.length === 0 && missed.size === 0) return undefined;
    const most = { partitions: before.partitions + MOST_AHEAD.partitions, bytes: before.bytes + MOST_AHEAD.bytes };
    return this.loadFor(demand, user, about, most);
  }

  private async loadFor(demand: Demand, user: string, about: string | undefined, most: Size): Promise<void> {
    const budget = new Budget(tenantOf(user), true);
    while (budget.steps < MOST_AHEAD.steps) {
      demand.startAnew();
      const lacking = await this.replica.read(
        budget,
        ({ view }, pacer) => pacer.run(lackingFor(view, user, about)),
        demand,
      );
      if (lacking.length === 0 || !(await demand.loadAhead(lacking, most))) return;
    }
  }

  private release(caller: Caller): void {
    this.demands.get(caller)?.end();
    this.demands.delete(caller);
  }

  /** Throws an error again, unless it is for want of a tenant in which the caller surely holds nothing. */
  requireStranger(error: unknown, caller: Caller, about: string): void {
    if (!(error instanceof NotHeld)) throw error;
    const { view } = this.replica.policy;
    if (about !== ALL_TENANTS && finishWithin(STEPS_TO_RULE_OUT, isSurelyStranger(view, caller.user, about))) return;
    this.misses.add(caller.user, about === ALL_TENANTS ? about : partitionOf(about));
    // So that the next call may succeed. It reports a failure itself.
    this.keep(caller, [about])?.catch(() => undefined);
    throw error;
  }

  private demandOf(caller: Caller): Demand | undefined {
    if (this.demands.has(caller)) return this.demands.get(caller);
    const demand = this.replica.newDemand();
    if (!demand) return undefined;
    this.demands.set(caller, demand);
    this.forgotten.register(caller, demand);
    return demand;
  }
}

import type { EventEmitter } from 'node:events';
import { finishWithin } from '../../base/work';
import type { Caller } from '../../policy/decisions/callers';
import { isSurelyStranger, visitTenantsOf } from '../../policy/decisions/reach-of-tenants';
import { PLATFORM } from '../../policy/facts/facts';
import { ImpliedView } from '../../policy/facts/implied';
import { tenantOf } from '../../policy/facts/names';
import { Budget } from '../budget';
import type { Replica } from '../replica';
import type { Demand } from './demand';
import { NotHeld } from './not-held';

const STEPS_AT_ONCE = 2_000;
const STEPS_TO_RULE_OUT = 30_000;

/** Keeps in memory the tenants that each `Access` rests on. An `Access` is known here by its own caller. */
export class Keeper {
  private readonly demands = new WeakMap<Caller, Demand>();
  /** Only a guard knows when an `Access` is done with. */
  private readonly forgotten = new FinalizationRegistry<Demand>((demand) => demand.end());

  constructor(private readonly replica: Replica) {}

  /** For answers about the tenant of one name, or about any. It gives no promise if all is at hand. */
  keep(caller: Caller, about?: string): Promise<unknown> | undefined {
    const { replica } = this;
    const demand = replica.residency && this.demandOf(caller);
    if (!demand) return undefined;
    const missed = new Set<string>();
    const view = new ImpliedView(replica.policy.factsFor(demand.readerInto(missed)));
    if (finishWithin(STEPS_AT_ONCE, visitTenantsOf(view, caller, about)) && missed.size === 0) return undefined;
    demand.startAnew();
    const budget = new Budget(tenantOf(caller.user), true);
    return replica.read(budget, (watch, pacer) => pacer.run(visitTenantsOf(watch.view, caller, about)), demand);
  }

  /** Keeps the user's home, and the tenants behind the answers about some names or all, until a response ends. */
  keepDuring(response: EventEmitter, caller: Caller, names: readonly string[] | 'all'): Promise<unknown> | undefined {
    if (!this.replica.residency) return undefined;
    if (!this.demands.has(caller)) response.once('close', () => this.release(caller));
    const subjects = names === 'all' ? [undefined] : names.length > 0 ? [...new Set(names.map(tenantOf))] : [PLATFORM];
    const loads = subjects.flatMap((about) => this.keep(caller, about) ?? []);
    return loads.length > 0 ? Promise.all(loads) : undefined;
  }

  private release(caller: Caller): void {
    this.demands.get(caller)?.end();
    this.demands.delete(caller);
  }

  /** Throws an error again, unless it is for want of a tenant in which the caller surely holds nothing. */
  requireStranger(error: unknown, caller: Caller, about: string): void {
    if (!(error instanceof NotHeld)) throw error;
    if (finishWithin(STEPS_TO_RULE_OUT, isSurelyStranger(this.replica.policy.view, caller.user, about))) return;
    // So that the next call may succeed. It reports a failure itself.
    this.keep(caller, about)?.catch(() => undefined);
    throw error;
  }

  private demandOf(caller: Caller): Demand | undefined {
    let demand = this.demands.get(caller);
    if (demand || !(demand = this.replica.newDemand())) return demand;
    this.demands.set(caller, demand);
    this.forgotten.register(caller, demand);
    return demand;
  }
}

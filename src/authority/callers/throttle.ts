import type { Budget } from '../../engine/work/budget';
import type { Engine } from '../../engine/engine';
import { Semaphore } from '../../base/semaphore';
import { RateLimit } from './rate-limits';

/** The most requests a minute for each tenant, over all processes. */
export interface RateLimits {
  reads: number;
  changes: number;
}

export const RATE_LIMITS: RateLimits = { reads: 120_000, changes: 60_000 };

interface Spending {
  /** The tenant or the user whose allowance it takes. */
  spender: string;
  isChange: boolean;
  /** Whether its input may be large, or slow to come. */
  isUpload: boolean;
  budget: Budget;
}

/** `prepare` reads the request's input, and gives the work that answers it. */
export type Throttle = (spending: Spending, prepare: () => Promise<() => Promise<void>>) => Promise<void>;

/** Counts a request, and serves it in its spender's turn. Throttles with different prefixes count apart. */
export function throttle(engine: Engine, rateLimits: RateLimits, prefix = ''): Throttle {
  // Apart, so that neither a reader nor a stalled upload can keep a manager from revoking.
  const reads = { limit: new RateLimit(engine, `${prefix}reads`, rateLimits.reads), turns: new Semaphore() };
  const changes = { limit: new RateLimit(engine, `${prefix}changes`, rateLimits.changes), turns: new Semaphore() };
  const uploads = new Semaphore();

  return async ({ spender, isChange, isUpload, budget }, prepare) => {
    const { limit, turns } = isChange ? changes : reads;
    await limit.spend(spender);
    const serve = (): Promise<void> => budget.during(async () => turns.take(spender, await prepare()));
    return isUpload ? uploads.take(spender, serve) : serve();
  };
}

import { performance } from 'node:perf_hooks';
import { effortSoFar } from '../../base/effort';
import { collectHeld } from '../../base/held';
import type { Pace, Work } from '../../base/work';
import { Budget } from './budget';
import { type Account, scheduler } from './scheduler';

/** Work may take this long even in a turn that is used up, so that a small request never queues behind large ones. */
const GRACE_MS = 0.25;
const STEPS_PER_LOOK_AT_CLOCK = 4;

/** What work must wait for before each slice. */
export interface Gate {
  readonly isClosed: boolean;
  open(budget: Budget): Promise<void>;
  /** May throw to give the work up. */
  pass(): void;
}

export interface Pacing {
  /** By default the budget's. */
  account?: Account;
  gate?: Gate;
  /** Called after each slice. It may throw to give the work up. */
  afterSlice?(): void;
}

/** Runs one request's work in slices, and ends it when its budget is spent. */
export class Pacer {
  private sincePauseMs = 0;

  constructor(
    readonly budget = new Budget(),
    private readonly pacing: Pacing = {},
  ) {}

  async run<T>(work: Work<T>): Promise<T> {
    const { budget, pacing } = this;
    for (;;) {
      if (this.allowedMs <= 0) {
        await scheduler.turn(pacing.account ?? budget.account);
        this.sincePauseMs = 0;
      }
      while (pacing.gate?.isClosed) await pacing.gate.open(budget);
      pacing.gate?.pass();
      const step = this.slice(work);
      if (step.done) return step.value;
      pacing.afterSlice?.();
    }
  }

  /** Runs work that cannot be paused, and gives nothing if it does not end in the time that this turn has left. */
  atOnce<T>(work: Work<T>): T | undefined {
    const step = this.slice(work);
    return step.done ? step.value : undefined;
  }

  private get allowedMs(): number {
    return Math.max(scheduler.leftMs, GRACE_MS - this.sincePauseMs);
  }

  private slice<T>(work: Work<T>): IteratorResult<void, T> {
    const startedAt = performance.now();
    const endsAt = startedAt + this.allowedMs;
    collectHeld();
    let steps = 1;
    try {
      for (let effort = effortSoFar(); ; steps++) {
        const step = work.next();
        if (step.done) return step;
        if (steps % STEPS_PER_LOOK_AT_CLOCK !== 0 && effort === effortSoFar()) continue;
        if (performance.now() >= endsAt) return step;
        effort = effortSoFar();
      }
    } finally {
      const ms = performance.now() - startedAt;
      this.sincePauseMs += ms;
      scheduler.spend(ms);
      this.budget.charge(ms, steps, collectHeld());
    }
  }
}

export const paceOf =
  (budget: Budget): Pace =>
  (work) =>
    new Pacer(budget).run(work);

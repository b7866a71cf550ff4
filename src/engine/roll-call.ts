// What must always hold, once `hold` has resolved: no listed process can decide without what was committed before it.
// - A process that has answered the call caught up after it saw the call (`roster-entry.ts`).
// - A silent one is struck off only after its own `maxStalenessMs`, and the time for which a deposed primary could
//   have hidden the call from it. By then it has stopped deciding by itself.
// - A caller never joins a round that has begun, whose call may be older than the caller's change.
// - Waiting is measured on this process's monotonic clock. No two machines' times are compared for it.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Bulletin } from '../stores/bulletin';
import { closedError, fromStore } from './unavailable';

/** How often the roster is cleared of processes that ended without a word, so that no caller waits for them. */
const TIDYING_MS = 60_000;
const FIRST_TIDYING_MS = 5_000;
const LOOKS_MS = { soonest: 2, latest: 200 };
/** Two machines' clocks do not run at quite the same rate. */
const DRIFT = 1.01;

/**
 * Asks every listed process to say that it has caught up with the store. Calls and answers go through
 * the store, and Redis only brings them sooner, so nothing rests on what Redis remembers.
 */
export class RollCall {
  private running: Promise<unknown> = Promise.resolve();
  private waiting: Promise<void> | undefined;
  private timer: NodeJS.Timeout;
  private calledAtLastTidying: number | undefined;
  private readonly stopping = new AbortController();

  constructor(
    private readonly bulletin: Bulletin,
    private readonly wakeAll: () => void,
  ) {
    this.timer = this.tidyIn(FIRST_TIDYING_MS);
  }

  /** Resolves once no process can decide without all that was committed before this call. Callers share a round. */
  hold(): Promise<void> {
    if (this.waiting) return this.waiting;
    this.waiting = this.running.then(() => {
      this.waiting = undefined;
      return fromStore(() => this.round());
    });
    this.running = this.waiting.catch(() => undefined);
    return this.waiting;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    clearTimeout(this.timer);
    await this.running;
  }

  private async round(): Promise<void> {
    const { bulletin } = this;
    const { signal } = this.stopping;
    if (signal.aborted) throw closedError();
    const call = await bulletin.call();
    const calledAt = performance.now();
    this.wakeAll();
    for (let lagMs: number | undefined; ;) {
      const pauseMs = Math.min(LOOKS_MS.soonest + (performance.now() - calledAt) / 10, LOOKS_MS.latest);
      await sleep(pauseMs, undefined, { signal, ref: false }).catch(() => Promise.reject(closedError()));
      const { called, members } = await bulletin.roster();
      // A restored backup has lost the call.
      if (called < call) return this.round();
      const silent = Object.entries(members).filter(([, { answered }]) => answered < call);
      const waitedMs = performance.now() - calledAt;
      let left = silent.length;
      for (const [process, { maxStalenessMs }] of silent) {
        if (waitedMs < maxStalenessMs * DRIFT) continue;
        if (waitedMs < (maxStalenessMs + (lagMs ??= await bulletin.readLagMs())) * DRIFT) continue;
        await bulletin.strike(process, call);
        left--;
      }
      if (left === 0) return;
    }
  }

  private tidyIn(ms: number): NodeJS.Timeout {
    return setTimeout(() => {
      this.timer = this.tidyIn(TIDYING_MS);
      // The polls report a store that is down.
      this.tidy().catch(() => undefined);
    }, ms).unref();
  }

  private async tidy(): Promise<void> {
    const { called, members } = await this.bulletin.roster();
    // A call's number is its time, so of all the processes about one calls in each period.
    // After a caller whose clock ran ahead, the number can only show that nobody has called since.
    const isDue = Date.now() - called >= TIDYING_MS || called === this.calledAtLastTidying;
    this.calledAtLastTidying = called;
    if (isDue && Object.keys(members).length > 1) await this.hold();
  }
}

// What must always hold:
// - The copy is fresh only if both the log and the bulletin were read within `maxStalenessMs`. A process that
//   only commits would otherwise never hear of a logout.
// - A poll's age counts from its start, by the monotonic clock. A poll that fails changes nothing, so the copy goes stale.
// - `refresh` waits for a poll that starts after it was called. One that is under way may have missed the caller's change.
// - One poll runs at a time, and a stopped engine is never fresh.

// The global `performance` is a getter, which every check would pay for.
import { performance } from 'node:perf_hooks';
import { CttmError } from '../base/errors';
import type { RosterEntry } from './roster-entry';
import type { Replica } from './replica';
import { closedError } from './unavailable';

const POLL_MS = 500;
/** How long a decision waits for the store before it is refused. */
const DEADLINE_MS = 2_500;

/** Keeps a replica following the log, and knows when it is too old to decide on. */
export class Freshness {
  private timer: NodeJS.Timeout | undefined;
  /** When the last poll that counted began. A commit confirms the replica too, but reads no bulletin. */
  private polledAt = -Infinity;
  private running: Promise<unknown> = Promise.resolve();
  private waiting: Promise<void> | undefined;
  private isStopped = false;

  constructor(
    private readonly replica: Replica,
    private readonly rosterEntry: RosterEntry,
    private readonly maxStalenessMs: number,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Loads the replica, and then follows the store. */
  async start(): Promise<void> {
    await this.replica.poll();
    // It may have no right to write. If the roster is too long to join, the poll fails.
    await this.rosterEntry.shortenRoster().catch(this.onError);
    this.timer = setInterval(() => this.wake(), POLL_MS).unref();
    await this.poll();
  }

  get stalenessMs(): number {
    const polledAt = this.rosterEntry.isCurrentWithoutAnswer ? Infinity : this.polledAt;
    return performance.now() - Math.min(this.replica.confirmedAt, polledAt);
  }

  get isFresh(): boolean {
    return !this.isStopped && this.stalenessMs < this.maxStalenessMs;
  }

  wake(): void {
    if (this.timer) void this.poll();
  }

  /** Catches up with everything that was committed before this call, or refuses. */
  async refresh(): Promise<void> {
    if (this.isStopped) throw closedError();
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_, reject) => {
      const message = 'The store has not answered in time, so the policy here may be out of date. Try again shortly.';
      timer = setTimeout(() => reject(new CttmError('unavailable', message)), DEADLINE_MS);
    });
    await Promise.race([this.poll(), deadline]).finally(() => clearTimeout(timer));
    if (this.isStopped) throw closedError();
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    clearInterval(this.timer);
    await this.running;
    await this.rosterEntry.leave();
  }

  /** A poll that starts after this call. Callers share it, and one runs at a time. */
  private poll(): Promise<void> {
    if (this.waiting) return this.waiting;
    this.waiting = this.running.then(async () => {
      this.waiting = undefined;
      if (this.isStopped) return;
      const beganAt = performance.now();
      if (await this.rosterEntry.poll()) this.polledAt = beganAt;
    });
    this.running = this.waiting.catch(this.onError);
    return this.waiting;
  }
}

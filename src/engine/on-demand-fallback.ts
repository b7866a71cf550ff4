import { PLATFORM } from '../policy/facts/facts';
import type { Store } from '../stores/store';
import type { Events } from '../base/events';
import { unavailable } from './unavailable';

const FIRST_PAUSE_MS = 2_000;
const LONGEST_PAUSE_MS = 60_000;

/** The time in which a process with `onDemand` holds everything, because the store could not give some partitions. */
export class OnDemandFallback {
  /** Whether the store has given them since. */
  isOver = false;
  private isTold = false;
  private pauseMs = FIRST_PAUSE_MS;
  private askAt = performance.now() + FIRST_PAUSE_MS;

  constructor(
    private readonly store: Store,
    private readonly events: Events,
    private readonly partitions: readonly string[] = [],
  ) {}

  /** Call it at each poll. It never waits, since the log must be followed meanwhile. */
  attend(): void {
    // Nobody can listen yet while the authority is being opened.
    if (!this.isTold && this.events.isHeard('error')) {
      this.isTold = true;
      const message =
        "The store's facts are not sorted by tenant just now, so this process holds every tenant in spite of onDemand. It goes back to loading on demand once they are.";
      this.events.report(unavailable(undefined, message));
    }
    if (performance.now() >= this.askAt) void this.ask();
  }

  private async ask(): Promise<void> {
    this.askAt = Infinity;
    // The polls report a store that is down.
    const slice = await this.store.loadPartitions?.([PLATFORM, ...this.partitions]).catch(() => undefined);
    this.isOver = slice !== undefined;
    this.pauseMs = Math.min(2 * this.pauseMs, LONGEST_PAUSE_MS);
    this.askAt = performance.now() + this.pauseMs;
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { entryOf } from '../../base/collections';

/** How long all work together may take in one turn of the event loop. */
const SLICE_MS = 8;
/** Urgent work leaves one turn in so many to the rest. */
const URGENT_TURNS = 4;

/** Work that every tenant waits for: following the log, and judging small changes. */
export const URGENT = Symbol('urgent');

/** Whose time work takes: a tenant's, by its name in lower case, or with the empty name the operator's. */
export type Account = string | typeof URGENT;

/**
 * Shares the event loop out. Paused work gets one slice in each turn, one account after another, so
 * many requests of one tenant take no more than one would.
 */
class Scheduler {
  private usedMs = 0;
  private turns = 0;
  private isTurning = false;
  private readonly lines = new Map<Account, Set<() => void>>();

  /** What is left of this turn. */
  get leftMs(): number {
    return SLICE_MS - this.usedMs;
  }

  spend(ms: number): void {
    this.usedMs += ms;
    if (!this.isTurning) void this.keepTurning();
  }

  /** Resolves when it is this account's turn. */
  turn(account: Account): Promise<void> {
    this.spend(0);
    return new Promise((resolve) => entryOf(this.lines, account, () => new Set()).add(resolve));
  }

  private async keepTurning(): Promise<void> {
    this.isTurning = true;
    do {
      await nextTurn();
      this.usedMs = 0;
      this.resumeOne();
    } while (this.lines.size > 0);
    this.isTurning = false;
  }

  private resumeOne(): void {
    const [first] = this.lines.keys();
    const account = this.lines.has(URGENT) && ++this.turns % URGENT_TURNS !== 0 ? URGENT : first;
    const line = account === undefined ? undefined : this.lines.get(account);
    const [resume] = line ?? [];
    if (account === undefined || !line || !resume) return;
    line.delete(resume);
    this.lines.delete(account);
    if (line.size > 0) this.lines.set(account, line);
    resume();
  }
}

/** There is one event loop, however many authorities are open. */
export const scheduler = new Scheduler();

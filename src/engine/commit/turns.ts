// What must always hold:
// - One task of this process runs at a time.
// - The line only decides who goes first. A commit is as safe without it, so its failures are ignored, and a
//   released process, which does not know it, races as it always did.
// - Tickets are served in order, and a busy writer gives way after one turn. So none starves.
// - Nobody waits long for a writer that has died or is slow, whatever the two records say.
// - A writer that is alone never waits, and never writes a record.

import { setTimeout as sleep } from 'node:timers/promises';
import { Mutex } from '../../base/mutex';
import type { Records } from '../../stores/store';

/** The last ticket that was drawn, and the last whose turn has ended. */
const DRAWN = 'writers:tickets';
const SERVED = 'writers:served';
/** When the count starts again, the new tickets lie behind the one served, and so do not wait. */
const TICKETS_LAST_MS = 10 * 60_000;

/**
 * Longer turns make each writer wait longer, and waste less on handing over. That costs about as much as three
 * tasks, however far away the store is. So a turn ends after so many tasks, unless that takes very long or no time.
 */
const TURN = { tasks: 40, shortestMs: 50, longestMs: 750 };
/** A writer that has had nothing to do for so long hands over early. */
const IDLE_MS = 3;
/** A writer is busy while its tasks follow each other so closely. It then looks at the line after every few. */
const BUSY_MS = 50;
const TASKS_BETWEEN_LOOKS = 12;
/** The next writer looks again after this share of its wait so far, so that waiting costs the store little. */
const LOOKS = { soonestMs: 2, share: 1 / 12 };
const LONGEST_WAIT_MS = 10_000;

/** How long a writer waits in a line that does not move. Those further back wait longer, which keeps the order. */
const patienceMs = (ahead: number): number => (1 + Math.min(ahead, 3)) * TURN.longestMs;

interface Turn {
  ticket: number;
  beganAt: number;
  tasks: number;
  /** Ends the turn even within a task, or one large append would hold every other process up. */
  deadline: NodeJS.Timeout;
}

/**
 * Has busy processes append in turns. If eight race for each revision, seven inserts fail, and seven
 * processes read the log again, for every change that is made. In turns, one writes while the others sleep.
 */
export class Turns {
  private readonly mutex = new Mutex();
  private turn: Turn | undefined;
  private handingOver: Promise<unknown> = Promise.resolve();
  private idleTimer: NodeJS.Timeout | undefined;
  private lastTaskEndedAt = -Infinity;
  private tasksSinceLook = 0;
  private areOthersWaiting = false;

  constructor(
    private readonly records: Records,
    /** Called when this process is next, so that its turn is not spent on reading the log. */
    private readonly getReady: () => Promise<void>,
  ) {}

  get hasTurn(): boolean {
    return this.turn !== undefined;
  }

  /** Runs a task that appends: at once, unless this process is busy and others are in line. */
  run<T>(task: () => Promise<T>): Promise<T> {
    return this.mutex.run(async () => {
      clearTimeout(this.idleTimer);
      if (performance.now() - this.lastTaskEndedAt > BUSY_MS) [this.areOthersWaiting, this.tasksSinceLook] = [false, 0];
      if (!this.turn && this.areOthersWaiting) await this.waitInLine();
      if (++this.tasksSinceLook === TASKS_BETWEEN_LOOKS) void this.lookAtLine();
      return task().finally(() => this.afterTask());
    });
  }

  /** For a task that keeps losing the race. */
  async waitInLine(): Promise<void> {
    this.areOthersWaiting = false;
    const ticket = await this.records.increment(DRAWN, TICKETS_LAST_MS).catch(() => undefined);
    if (ticket === undefined) return;
    await this.waitFor(ticket).catch(() => undefined);
    const deadline = setTimeout(() => this.handOver(), TURN.longestMs).unref();
    this.turn = { ticket, beganAt: performance.now(), tasks: 0, deadline };
    this.areOthersWaiting = true;
    this.tasksSinceLook = 0;
  }

  /** Call it once no task runs. */
  async stop(): Promise<void> {
    clearTimeout(this.idleTimer);
    this.handOver();
    await this.handingOver;
  }

  private afterTask(): void {
    const { turn } = this;
    this.lastTaskEndedAt = performance.now();
    if (!turn) return;
    if (++turn.tasks >= TURN.tasks && this.lastTaskEndedAt - turn.beganAt >= TURN.shortestMs) this.handOver();
    else this.idleTimer = setTimeout(() => this.handOver(), IDLE_MS).unref();
  }

  private async waitFor(ticket: number): Promise<void> {
    const startedAt = performance.now();
    let [ahead, movedAt, isReady] = [Infinity, startedAt, false];
    for (;;) {
      const left = ticket - 1 - (await this.read(SERVED));
      const now = performance.now();
      if (left !== ahead) [ahead, movedAt] = [left, now];
      if (ahead <= 0 || now - movedAt > patienceMs(ahead) || now - startedAt > LONGEST_WAIT_MS) return;
      if (ahead === 1 && !isReady) {
        isReady = true;
        await this.getReady();
      } else {
        const pauseMs = ahead === 1 ? LOOKS.soonestMs : ((ahead - 1) * TURN.shortestMs) / 2;
        await sleep(Math.min(pauseMs + (now - movedAt) * LOOKS.share, TURN.longestMs));
      }
    }
  }

  /** Beside the task, which so never waits for it. */
  private async lookAtLine(): Promise<void> {
    const { turn } = this;
    const looking = Promise.all([this.read(DRAWN), turn?.ticket ?? this.read(SERVED)]);
    const [drawn, served] = await looking.catch(() => [0, 0] as const);
    if (turn === this.turn) this.areOthersWaiting = drawn > served;
    this.tasksSinceLook = 0;
  }

  private handOver(): void {
    if (!this.turn) return;
    clearTimeout(this.turn.deadline);
    this.handingOver = this.records.set(SERVED, String(this.turn.ticket), 2 * TICKETS_LAST_MS).catch(() => undefined);
    this.turn = undefined;
  }

  private async read(key: string): Promise<number> {
    return Number(await this.records.get(key)) || 0;
  }
}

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
 * Longer turns make each writer wait longer, and waste less on handing over. That costs about as much as
 * three tasks, however far away the store is. So a turn is counted in tasks, between two times.
 */
const TURN = { tasks: 40, shortestMs: 50, longestMs: 250 };
/** A writer that has had nothing to do for so long hands over early. */
const IDLE_MS = 3;
const LOOK_AGAIN_MS = 3;
/** How often a busy writer looks whether others are in line. */
const LOOK_AT_LINE_MS = 25;
const LONGEST_WAIT_MS = 5_000;

/** How long a writer waits in a line that does not move. Those further back wait longer, which keeps the order. */
const patienceMs = (ahead: number): number => (2 + Math.min(ahead, 4)) * TURN.longestMs;

interface Turn {
  ticket: number;
  beganAt: number;
  tasks: number;
}

function isOver({ beganAt, tasks }: Turn): boolean {
  return performance.now() - beganAt >= (tasks < TURN.tasks ? TURN.longestMs : TURN.shortestMs);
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
  private nextLookAt = 0;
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
      const isBusy = performance.now() - this.lastTaskEndedAt < TURN.shortestMs;
      if (this.turn && isOver(this.turn)) this.handOver();
      if (!isBusy) this.areOthersWaiting = false;
      if (!this.turn && this.areOthersWaiting) await this.waitInLine();
      if (isBusy && performance.now() >= this.nextLookAt) void this.lookAtLine();
      try {
        return await task();
      } finally {
        this.lastTaskEndedAt = performance.now();
        if (this.turn) {
          this.turn.tasks++;
          this.idleTimer = setTimeout(() => this.handOver(), IDLE_MS).unref();
        }
      }
    });
  }

  /** For a task that keeps losing the race. */
  async waitInLine(): Promise<void> {
    this.areOthersWaiting = false;
    const ticket = await this.records.increment(DRAWN, TICKETS_LAST_MS).catch(() => undefined);
    if (ticket === undefined) return;
    await this.waitFor(ticket).catch(() => undefined);
    this.turn = { ticket, beganAt: performance.now(), tasks: 0 };
    this.areOthersWaiting = true;
    this.nextLookAt = performance.now() + LOOK_AT_LINE_MS;
  }

  /** Call it once no task runs. */
  async stop(): Promise<void> {
    clearTimeout(this.idleTimer);
    this.handOver();
    await this.handingOver;
  }

  private async waitFor(ticket: number): Promise<void> {
    const startedAt = performance.now();
    let [ahead, movedAt, isReady] = [Infinity, startedAt, false];
    for (;;) {
      const left = ticket - 1 - (await this.read(SERVED));
      const now = performance.now();
      if (left !== ahead) [ahead, movedAt] = [left, now];
      if (ahead <= 0 || now - movedAt > patienceMs(ahead) || now - startedAt > LONGEST_WAIT_MS) return;
      if (ahead > 1) await sleep(Math.min(((ahead - 1) * TURN.shortestMs) / 2, TURN.longestMs));
      else if (isReady) await sleep(LOOK_AGAIN_MS);
      else {
        isReady = true;
        await this.getReady();
      }
    }
  }

  /** Beside the task, which so never waits for it. */
  private async lookAtLine(): Promise<void> {
    const { turn } = this;
    this.nextLookAt = Infinity;
    const looking = Promise.all([this.read(DRAWN), turn?.ticket ?? this.read(SERVED)]);
    const [drawn, served] = await looking.catch(() => [0, 0] as const);
    if (turn === this.turn) this.areOthersWaiting = drawn > served;
    this.nextLookAt = performance.now() + LOOK_AT_LINE_MS;
  }

  private handOver(): void {
    if (!this.turn) return;
    this.handingOver = this.records.set(SERVED, String(this.turn.ticket), 2 * TICKETS_LAST_MS).catch(() => undefined);
    this.turn = undefined;
  }

  private async read(key: string): Promise<number> {
    return Number(await this.records.get(key)) || 0;
  }
}

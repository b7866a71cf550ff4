import { setTimeout as sleep } from 'node:timers/promises';
import type { Entry } from '../../policy/facts/entries';
import { CttmError } from '../../base/errors';
import type { Store } from '../../stores/store';
import { judgeGroup, placeAfter, type Verdict } from './group';
import type { Replica } from '../replica';
import type { ChangeRequest } from '../requests';
import { type Claim, isInTheWay, WriteLease } from './write-lease';
import { fromStore } from '../unavailable';
import { OUTDATED, type Watch } from '../watch';

/** How long a group goes on trying while other writers keep getting in first. */
const CONTENTION_MS = 20_000;
/** How long it waits for a writer that has claimed the right of way. */
const COURTESY_MS = 15_000;

export interface Writer {
  replica: Replica;
  store: Store;
  clock: () => number;
  onCommitted(revision: number): void;
}

export interface Settled {
  verdicts: Verdict[];
  /** The revision before the group's entries. */
  head: number;
}

/** Takes one group of requests one way: judged at the newest revision, appended to the log, then applied here. */
export class Round {
  /** How many requests were in an append that failed, and so share its outcome. */
  inFailedAppend = 0;
  private readonly startedAt = performance.now();
  private readonly writeLease: WriteLease;
  private claimOfOthers: Claim | undefined;
  private isFenced: boolean;
  private losses = 0;

  constructor(
    private readonly writer: Writer,
    private readonly requests: readonly ChangeRequest[],
  ) {
    this.writeLease = new WriteLease(writer.store.records);
    this.isFenced = !writer.store.fence;
  }

  async run(): Promise<Settled> {
    try {
      await this.catchUp();
      for (let tries = 1; ; tries++) {
        const settled = await this.writer.replica.watching(async (watch) => {
          const result = await this.attempt(watch);
          if (result === OUTDATED && tries > 1) await this.writeLease.claim(watch.tenants);
          return result;
        });
        if (settled !== OUTDATED) return settled;
        await this.lose();
      }
    } finally {
      await this.writeLease.release();
    }
  }

  private async attempt(watch: Watch): Promise<Settled | typeof OUTDATED> {
    const { replica, store, clock } = this.writer;
    const verdicts = await watch.resultOf(judgeGroup(this.requests, watch, store, clock));
    // Verdicts outlive changes to tenants that they did not read, or a large change would never win a race.
    while (verdicts !== OUTDATED && !watch.isOutdated) {
      const entries = placeAfter(replica.position, verdicts);
      const settled = { verdicts, head: replica.position.revision };
      if (entries.length === 0) {
        if (this.isFenced) return settled;
        await fromStore(async () => store.fence?.());
        this.isFenced = true;
        await this.catchUp();
      } else if (this.claimOfOthers && this.elapsedMs < COURTESY_MS && isInTheWay(this.claimOfOthers, entries)) {
        await sleep(25);
        await this.catchUp();
      } else if (await this.append(entries, verdicts.length)) {
        return settled;
      } else {
        await this.lose();
      }
    }
    return OUTDATED;
  }

  private get elapsedMs(): number {
    return performance.now() - this.startedAt;
  }

  private async catchUp(): Promise<void> {
    [this.claimOfOthers] = await Promise.all([this.writeLease.ofOthers(), this.writer.replica.poll()]);
  }

  private async lose(): Promise<void> {
    if (++this.losses > 10 && this.elapsedMs > CONTENTION_MS) {
      throw new CttmError(
        'unavailable',
        'Other writers kept getting in first, and the change was not made. Try again.',
      );
    }
    if (this.losses > 1) await sleep(Math.random() * 5);
    await this.catchUp();
  }

  private async append(entries: Entry[], requests: number): Promise<boolean> {
    const { replica, store, onCommitted } = this.writer;
    const sentAt = performance.now();
    try {
      if (!(await store.append(entries))) return false;
      onCommitted((entries.at(-1) as Entry).revision);
      await replica.takeOwn(entries, sentAt);
      return true;
    } catch (cause) {
      this.inFailedAppend = requests;
      if (cause instanceof CttmError) throw cause;
      const message =
        'The store failed while writing, and it is unknown whether the change was made. Look before you repeat it.';
      throw new CttmError('unavailable', message, { cause, outcome: 'unknown' });
    }
  }
}

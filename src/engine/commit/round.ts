// What must always hold:
// - An entry is appended only directly after the replica's position, and only while its watch says that nothing
//   it read has changed. So it does what it would do if it were judged at the head of the log.
// - A refusal, or a change of nothing, is also judged on a log that was read after the request came. Otherwise a
//   revoke sent to a process that lags would find nothing, and succeed. Where a deposed primary can answer
//   reads, an append or a fence first proves that the log which was read is the real one.
// - An entry is tried again only after the store has said that it was not added. Any other failure ends the round.
// - A change is answered after it is durable and, unless the replica is being read anew, applied here.
// - Turns and the right of way only decide who goes first. No guarantee above rests on them.

import { setTimeout as sleep } from 'node:timers/promises';
import { CttmError } from '../../base/errors';
import type { Entry } from '../../policy/facts/entries';
import { PLATFORM } from '../../policy/facts/facts';
import { Budget } from '../work/budget';
import { Pacer } from '../work/pacer';
import type { Demand } from '../demand/demand';
import type { Replica } from '../replica';
import { fromStore } from '../unavailable';
import { LookupWatch } from '../watches/lookup-watch';
import { OUTDATED, Watch } from '../watches/watch';
import {
  type PendingChange,
  isSettled,
  type JudgingTools,
  judgeLongChange,
  judgeGroup,
  placeAfter,
  type Verdict,
} from './group';
import { type Claim, isInTheWay, RightOfWay } from './right-of-way';
import type { Turns } from './turns';

/** How long a group goes on trying while other writers keep getting in first. */
const CONTENTION_MS = 20_000;
/** How long a change waits for a writer that has the right of way, and how often it looks. */
const GIVING_WAY_MS = 15_000;
const GIVING_WAY_STEP_MS = 25;

const pauseAtRandom = (): Promise<void> => sleep(Math.random() * 5);

export interface CommitTools extends JudgingTools {
  replica: Replica;
  onCommitted(revision: number): void;
}

export interface QueuedChange extends PendingChange {
  /** When it first gave way to another writer's claim. */
  gaveWayAt?: number;
}

export interface Settled {
  verdicts: Verdict[];
  /** The revision before the group's entries. */
  head: number;
}

/** Takes requests one way: judged at the newest revision, appended to the log, then applied here. */
export class Round {
  /** How many requests were in an append that failed, and so share its outcome. */
  inFailedAppend = 0;
  private readonly startedAt = performance.now();
  private readonly rightOfWay: RightOfWay;
  private claimOfOthers: Claim | undefined;
  private isFenced: boolean;
  private losses = 0;
  private readonly demand: Demand | undefined;

  constructor(
    private readonly writer: CommitTools,
    private readonly turns: Turns,
  ) {
    this.rightOfWay = new RightOfWay(writer.store.records);
    this.isFenced = !writer.store.fence;
    this.demand = writer.replica.newDemand();
  }

  /** Settles the first of some requests. Call it within `turns.run`. */
  ofGroup<Q extends QueuedChange>(
    changes: readonly Q[],
    afterRefusal: (refused: Q) => Verdict['after'],
  ): Promise<Settled> {
    const { writer } = this;
    const delayOf = (each: Q, verdict: Verdict): Verdict['after'] => {
      if ('refusal' in verdict) return afterRefusal(each);
      return this.mustGiveWay(each, verdict) ? sleep(GIVING_WAY_STEP_MS) : undefined;
    };
    return this.untilSettled(async (tries, earlier) => {
      await writer.replica.settledAt(earlier);
      return writer.replica.watching(
        (start) => new Watch(start),
        async (watch) => {
          const verdicts = await watch.resultOf(judgeGroup(changes, watch, writer, delayOf));
          const result = verdicts === OUTDATED ? verdicts : await this.commit(verdicts, watch, changes[0] as Q);
          if (result === OUTDATED && watch.isOvertaken && tries > 1)
            await this.rightOfWay.claim({ tenants: [...watch.tenants] });
          return [result, watch];
        },
        this.demand,
      );
    });
  }

  /** Settles one long request. It takes the turn to append only once it has been judged. */
  ofLongChange(long: QueuedChange): Promise<Settled> {
    const { writer } = this;
    const { account } = long.budget;
    return this.untilSettled(async (_, earlier) => {
      await writer.replica.settledAt(earlier);
      const tenants = [account, ...earlier].filter((tenant) => tenant !== PLATFORM);
      return writer.replica.watching(
        (start) => new LookupWatch({ ...start, tenants }, account),
        async (watch) => {
          const verdict = await judgeLongChange(long, watch, writer);
          await new Pacer(new Budget(account)).run(writer.replica.policy.expect(verdict.entry?.effects ?? []));
          while (this.mustGiveWay(long, verdict) && !watch.isOutdated)
            await sleep(GIVING_WAY_STEP_MS).then(() => this.catchUp());
          while (watch.isClosed) await watch.open(long.budget);
          const result = watch.isOutdated ? OUTDATED : await this.turns.run(() => this.commit([verdict], watch, long));
          // A user's claim must not hold back a partner that takes access away.
          const claim = { tenants: [account || PLATFORM], sparesPartners: long.request.caller !== 'operator' };
          if (result === OUTDATED && watch.isOvertaken) await this.rightOfWay.claim(claim);
          return [result, watch];
        },
        this.demand,
      );
    });
  }

  private async untilSettled(
    attempt: (tries: number, earlier: Iterable<string>) => Promise<[Settled | typeof OUTDATED, Watch]>,
  ): Promise<Settled> {
    try {
      await this.catchUp();
      let read: Iterable<string> = [];
      for (let tries = 1; ;) {
        const [settled, watch] = await attempt(tries, read);
        if (settled !== OUTDATED) return settled;
        read = watch.tenants;
        if (!watch.isOvertaken) continue;
        tries++;
        await this.lose();
      }
    } finally {
      this.demand?.end();
      await this.rightOfWay.release();
    }
  }

  /** Appends the verdicts' entries. After a lost race they are only renumbered, unless the winner changed what they read. */
  private async commit(
    verdicts: Verdict[],
    watch: Watch,
    { budget }: QueuedChange,
  ): Promise<Settled | typeof OUTDATED> {
    const { replica, store } = this.writer;
    for (;;) {
      while (watch.isClosed) await watch.open(budget);
      if (watch.isOutdated) return OUTDATED;
      const entries = placeAfter(replica.position, verdicts);
      const settled = { verdicts, head: replica.position.revision };
      if (entries.length > 0) {
        if (await this.append(entries, verdicts.filter(isSettled).length)) return settled;
        await this.lose(this.turns.hasTurn ? pauseAtRandom : () => this.turns.waitInLine());
      } else {
        if (this.isFenced || !verdicts.some(isSettled)) return settled;
        await fromStore(async () => store.fence?.());
        this.isFenced = true;
        await this.catchUp();
      }
    }
  }

  private mustGiveWay(queued: QueuedChange, { entry }: Verdict): boolean {
    if (!entry || !this.claimOfOthers || !isInTheWay(this.claimOfOthers, entry)) return false;
    return performance.now() - (queued.gaveWayAt ??= performance.now()) < GIVING_WAY_MS;
  }

  private async catchUp(): Promise<void> {
    [this.claimOfOthers] = await Promise.all([this.rightOfWay.ofOthers(), this.writer.replica.poll()]);
  }

  private async lose(stepBack = pauseAtRandom): Promise<void> {
    if (++this.losses > 10 && performance.now() - this.startedAt > CONTENTION_MS) {
      throw new CttmError(
        'unavailable',
        'Other writers kept getting in first, and the change was not made. Try again.',
      );
    }
    // One lost race is chance. After two, the store is busy.
    if (this.losses > 1) await stepBack();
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

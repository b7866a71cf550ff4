import { setTimeout as sleep } from 'node:timers/promises';
import { CttmError } from '../../base/errors';
import type { Mutex } from '../../base/mutex';
import type { Entry } from '../../policy/facts/entries';
import { PLATFORM } from '../../policy/facts/facts';
import { Budget } from '../work/budget';
import { Pacer } from '../work/pacer';
import type { Demand } from '../demand/demand';
import type { Replica } from '../replica';
import { fromStore } from '../unavailable';
import { LookupWatch } from '../watches/lookup-watch';
import { OUTDATED, Watch } from '../watches/watch';
import { type Case, isSettled, type Judging, judgeAside, judgeGroup, placeAfter, type Verdict } from './group';
import { type Claim, isInTheWay, WriteLease } from './write-lease';

/** How long a group goes on trying while other writers keep getting in first. */
const CONTENTION_MS = 20_000;
/** How long a change waits for a writer that holds the lease, and how often it looks. */
const COURTESY_MS = 15_000;
const COURTESY_STEP_MS = 25;

export interface Writer extends Judging {
  replica: Replica;
  onCommitted(revision: number): void;
}

export interface Queued extends Case {
  /** When it first gave way to another writer's lease. */
  yieldedAt?: number;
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
  private readonly writeLease: WriteLease;
  private claimOfOthers: Claim | undefined;
  private isFenced: boolean;
  private losses = 0;
  private readonly demand: Demand | undefined;

  constructor(private readonly writer: Writer) {
    this.writeLease = new WriteLease(writer.store.records);
    this.isFenced = !writer.store.fence;
    this.demand = writer.replica.newDemand();
  }

  /** Settles the first of some requests. The caller has the turn to append. */
  ofGroup<Q extends Queued>(cases: readonly Q[], afterRefusal: (refused: Q) => Verdict['after']): Promise<Settled> {
    const { writer } = this;
    const delayOf = (each: Q, verdict: Verdict): Verdict['after'] => {
      if ('refusal' in verdict) return afterRefusal(each);
      return this.mustYield(each, verdict) ? sleep(COURTESY_STEP_MS) : undefined;
    };
    return this.untilSettled(async (tries, earlier) => {
      await writer.replica.settledAt(earlier);
      return writer.replica.watching(
        (start) => new Watch(start),
        async (watch) => {
          const verdicts = await watch.resultOf(judgeGroup(cases, watch, writer, delayOf));
          const result = verdicts === OUTDATED ? verdicts : await this.commit(verdicts, watch, cases[0] as Q);
          if (result === OUTDATED && watch.isOvertaken && tries > 1)
            await this.writeLease.claim({ tenants: [...watch.tenants] });
          return [result, watch];
        },
        this.demand,
      );
    });
  }

  /** Settles one long request. It takes the turn to append only once it has been judged. */
  aside(long: Queued, turn: Mutex): Promise<Settled> {
    const { writer } = this;
    const { account } = long.budget;
    return this.untilSettled(async (_, earlier) => {
      await writer.replica.settledAt(earlier);
      const tenants = [account, ...earlier].filter((tenant) => tenant !== PLATFORM);
      return writer.replica.watching(
        (start) => new LookupWatch({ ...start, tenants }, account),
        async (watch) => {
          const verdict = await judgeAside(long, watch, writer);
          await new Pacer(new Budget(account)).run(writer.replica.policy.expect(verdict.entry?.effects ?? []));
          while (this.mustYield(long, verdict) && !watch.isOutdated)
            await sleep(COURTESY_STEP_MS).then(() => this.catchUp());
          while (watch.isClosed) await watch.open(long.budget);
          const result = watch.isOutdated ? OUTDATED : await turn.run(() => this.commit([verdict], watch, long));
          // A user's lease must not hold back a partner that takes access away.
          const claim = { tenants: [account || PLATFORM], sparesPartners: long.request.caller !== 'operator' };
          if (result === OUTDATED && watch.isOvertaken) await this.writeLease.claim(claim);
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
      await this.writeLease.release();
    }
  }

  /** Verdicts outlive changes to what they did not read, or a large change would never win a race. */
  private async commit(verdicts: Verdict[], watch: Watch, { budget }: Queued): Promise<Settled | typeof OUTDATED> {
    const { replica, store } = this.writer;
    for (;;) {
      while (watch.isClosed) await watch.open(budget);
      if (watch.isOutdated) return OUTDATED;
      const entries = placeAfter(replica.position, verdicts);
      const settled = { verdicts, head: replica.position.revision };
      if (entries.length > 0) {
        if (await this.append(entries, verdicts.filter(isSettled).length)) return settled;
        await this.lose();
      } else {
        if (this.isFenced || !verdicts.some(isSettled)) return settled;
        await fromStore(async () => store.fence?.());
        this.isFenced = true;
        await this.catchUp();
      }
    }
  }

  private mustYield(queued: Queued, { entry }: Verdict): boolean {
    if (!entry || !this.claimOfOthers || !isInTheWay(this.claimOfOthers, entry)) return false;
    return performance.now() - (queued.yieldedAt ??= performance.now()) < COURTESY_MS;
  }

  private async catchUp(): Promise<void> {
    [this.claimOfOthers] = await Promise.all([this.writeLease.ofOthers(), this.writer.replica.poll()]);
  }

  private async lose(): Promise<void> {
    if (++this.losses > 10 && performance.now() - this.startedAt > CONTENTION_MS) {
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

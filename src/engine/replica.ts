// What must always hold:
// - While `isSound`, the policy is what the log gives up to `position`: all of it, or on demand the partitions held.
// - The copy is changed only under `lock`, and entries are taken one at a time, in the log's order.
// - Readers take no lock. Each watch hears of an entry before it is taken, and a check sees all of an entry or none.
// - A partition is brought to exactly `position` before it is admitted.
// - `confirmedAt` is when a read or an append that found the head was sent, not when it was answered. So a slow
//   answer never makes the copy look newer than it is.
// - A copy that is half-changed, or of another history, is marked unsound. It is then stale and outdates every
//   watch, until a new one has been built beside it and has replaced it.

import { EMPTY_LOG, type Entry, type Position } from '../policy/facts/entries';
import { PLATFORM } from '../policy/facts/facts';
import { isUpgraded } from '../policy/facts/format';
import { Policy } from '../policy/graph/policy';
import type { Residency } from '../policy/graph/residency';
import { CttmError } from '../base/errors';
import { Mutex } from '../base/mutex';
import { defined } from '../base/values';
import type { Work } from '../base/work';
import { UnknownFormat } from '../stores/format';
import { TornSnapshot } from '../stores/torn-snapshot';
import type { Slice } from '../stores/slice';
import type { LogRead, Store } from '../stores/store';
import type { Budget } from './work/budget';
import { Demand } from './demand/demand';
import { Loader, type PartitionCache } from './demand/loader';
import { NotHeld } from './demand/not-held';
import type { Events } from '../base/events';
import { KeptListings } from './kept-listings';
import { OnDemandFallback } from './on-demand-fallback';
import { Pacer } from './work/pacer';
import { URGENT } from './work/scheduler';
import { fromStore, unavailable } from './unavailable';
import { ReadSet } from './watches/read-set';
import { SnapshotWatch } from './watches/snapshot-watch';
import { OUTDATED, type WatchStart, Watch } from './watches/watch';

/** A snapshot starts again only when it comes to a tenant that has changed since it began. */
const MOST_READS = 20;

interface TimedRead {
  read: LogRead | 'diverged';
  sentAt: number;
}

interface Copy {
  policy: Policy;
  position: Position;
}

const logChanged = (): CttmError =>
  unavailable(undefined, "The store's log changed while it was being read. Try again.");

/** This process's copy of the policy, and its place in the log. */
export class Replica implements PartitionCache {
  policy: Policy;
  position: Position = EMPTY_LOG;
  /** When the last read that found the head of the log was sent, by the monotonic clock. */
  confirmedAt = -Infinity;
  /** False until loaded, and again once the copy is known to be of another history. */
  private isSound = false;
  /** The entry that is being taken. */
  private beingTaken: { tenants: string[]; taken: Promise<void> } | undefined;
  /** Held while the copy is changed. Decisions and reads go on meanwhile. */
  private readonly lock = new Mutex();
  private readonly watches = new Set<Watch>();
  /** How often `policy.view` has refused a look-up. */
  refusals = 0;
  readonly listings: KeptListings;
  private readonly loader: Loader | undefined;
  /** The partitions that the store could not give, until the next reload. */
  private refusedPartitions: readonly string[] | undefined;
  /** Set while everything is held although there is a loader. */
  private fallback: OnDemandFallback | undefined;

  constructor(
    private readonly store: Store,
    private readonly events: Events,
    private readonly clock: () => number,
    /** For tenants that are loaded on demand. Without it, everything is held. */
    roomBytes?: number,
  ) {
    this.listings = new KeptListings(clock, roomBytes);
    this.policy = new Policy(clock);
    this.loader = roomBytes === undefined ? undefined : new Loader(this, roomBytes, events.report);
  }

  get residency(): Residency | undefined {
    return this.policy.residency;
  }

  /** None unless tenants may be loaded on demand. Whoever takes one must end it. */
  newDemand(): Demand | undefined {
    return this.loader && new Demand(this.loader, this.store);
  }

  /** Runs a task on the present revision, and tells its watch of each change that comes meanwhile. Then loads what it has missed. */
  async watching<T>(
    watchFrom: (start: WatchStart) => Watch,
    task: (watch: Watch) => Promise<T>,
    demand: Demand | undefined,
    budget?: Budget,
  ): Promise<T> {
    const missed = new Set<string>();
    const facts = this.policy.factsFor(demand?.readerInto(missed));
    if (facts.gaps) facts.gaps.tenantsWithCopies = demand?.copiesInto(missed, this.position.revision);
    const watch = watchFrom({ facts, missed, revision: this.position.revision });
    watch.outdate(this.isSound ? (this.beingTaken?.tenants ?? []) : undefined);
    this.watches.add(watch);
    const result = await task(watch).finally(() => this.watches.delete(watch));
    const bytes = demand && missed.size > 0 ? await demand.load(missed) : 0;
    if (bytes > 0) budget?.charge(0, 0, bytes);
    return result;
  }

  /** Resolves once the entry that is being taken, if it touches one of these tenants, has been taken. */
  async settledAt(tenants: Iterable<string>): Promise<void> {
    if (this.beingTaken && new ReadSet(tenants).isTouchedBy(this.beingTaken.tenants)) await this.beingTaken.taken;
  }

  /** Reads one revision, and never holds a change back. Work that a change has disturbed is run again on a snapshot. */
  read<T>(budget: Budget, task: (watch: Watch, pacer: Pacer) => Promise<T>, given?: Demand): Promise<T> {
    const demand = given ?? this.newDemand();
    if (!demand) return this.readUntilDone(budget, task, undefined);
    return budget.during(() => this.readUntilDone(budget, task, demand)).finally(() => given ?? demand.end());
  }

  private async readUntilDone<T>(
    budget: Budget,
    task: (watch: Watch, pacer: Pacer) => Promise<T>,
    demand: Demand | undefined,
  ): Promise<T> {
    let tenants: Iterable<string> = [];
    for (let tries = 0; tries < MOST_READS;) {
      const watchFrom = (start: WatchStart): Watch =>
        tries === 0 ? new Watch(start) : new SnapshotWatch({ ...start, tenants });
      const attempt = async (watch: Watch): Promise<T | typeof OUTDATED> => {
        tenants = watch.tenants;
        const result = await budget.during(() => watch.resultOf(task(watch, new Pacer(budget, { gate: watch }))));
        if (watch.isOvertaken) tries++;
        return result;
      };
      const result = await this.watching(watchFrom, attempt, demand, budget);
      if (result !== OUTDATED) return result;
      await (this.isSound ? this.settledAt(tenants) : this.lock.run(async () => undefined));
      if (!this.isSound)
        throw unavailable(undefined, 'The policy is being read anew from the store. Try again shortly.');
    }
    throw new CttmError(
      'limit',
      'This reads too much of a policy that keeps changing. Ask for less, or try again later.',
    );
  }

  /** Catches up with the log. While nothing is new it takes no lock. */
  async poll(): Promise<void> {
    // Format 1 has no partitions to wait for.
    if (this.fallback && isUpgraded(this.policy.view)) this.fallback.attend();
    if (this.fallback?.isOver) return this.lock.run(() => this.leaveFallback());
    const from = this.position;
    const first = this.isSound && !this.beingTaken ? await this.readLog() : undefined;
    if (first && first.read !== 'diverged' && first.read.entries.length === 0 && this.isSound) {
      return this.confirm(first.sentAt);
    }
    await this.lock.run(() => this.catchUp(this.isSound && this.position === from ? first : undefined));
  }

  /** Takes what this process has just appended, unless a poll has been quicker. */
  takeOwn(entries: readonly Entry[], sentAt: number): Promise<void> {
    return this.lock.run(async () => {
      const next = entries.findIndex(({ previous }) => previous === this.position.id);
      if (next < 0 || !this.isSound) return;
      await this.take(entries.slice(next));
      this.confirm(sentAt);
    });
  }

  /** Reads partitions from the store, brings them to this copy's revision, and takes them in. */
  async admit(partitions: readonly string[]): Promise<void> {
    const slice = await this.readSlice(partitions);
    await this.lock.run(async () => {
      if (!slice && this.residency) {
        this.refusedPartitions = partitions;
        this.markUnsound();
      }
      const arrives = (some: Slice): Promise<boolean> =>
        fromStore(() => some.follow((position) => this.store.readAfter(position), { until: this.position }));
      if (!slice || !this.isSound || !(await arrives(slice))) {
        await this.catchUp();
        if (!slice || !this.residency) return;
        if (!(await arrives(slice))) throw logChanged();
      }
      for (const [name, facts] of this.residency ? slice.partitions : []) {
        await this.change(this.policy.admit(name, facts.values()));
      }
    });
  }

  evict(choose: () => string[]): Promise<void> {
    return this.lock.run(async () => {
      const partitions = choose();
      if (partitions.length > 0 && this.isSound) await this.change(this.policy.evict(partitions));
    });
  }

  private leaveFallback(): Promise<void> {
    if (this.fallback?.isOver) this.markUnsound();
    return this.catchUp();
  }

  private async catchUp(first?: TimedRead): Promise<void> {
    for (let next = first; ; next = undefined) {
      if (!this.isSound) await this.reload();
      const { read, sentAt } = next ?? (await this.readLog());
      if (read === 'diverged') {
        this.markUnsound();
        continue;
      }
      await this.take(read.entries);
      if (read.atHead) return this.confirm(sentAt);
    }
  }

  private async take(entries: readonly Entry[]): Promise<void> {
    const pacer = new Pacer(undefined, { account: URGENT });
    for (const entry of entries) await this.change(this.takeOne(entry), pacer);
    this.loader?.trim();
  }

  /** A copy that is left half-changed is not used again. */
  private async change(work: Work<void>, pacer = new Pacer(undefined, { account: URGENT })): Promise<void> {
    try {
      await pacer.run(work);
    } catch (error) {
      this.markUnsound();
      throw error;
    }
  }

  private confirm(sentAt: number): void {
    this.confirmedAt = Math.max(this.confirmedAt, sentAt);
  }

  private *takeOne(entry: Entry): Work<void> {
    const { revision, id, at, action, tenant, actor, tenants, effects } = entry;
    let end = (): void => undefined;
    const taken = new Promise<void>((resolve) => (end = resolve));
    this.beingTaken = { tenants, taken };
    try {
      for (const watch of [...this.watches]) yield* watch.notice(entry, taken);
      // After the watches, since a read that has not heard of the entry yet can still keep a listing.
      this.listings.outdate(tenants);
      yield* this.policy.take(effects);
    } finally {
      this.beingTaken = undefined;
      end();
    }
    this.position = { revision, id };
    if (effects.length === 0 || !this.events.isHeard('change')) return;
    this.events.emit(
      'change',
      defined({ revision, at: new Date(at).toISOString(), action, tenant, actor, tenants: [...tenants] }),
    );
  }

  private markUnsound(): void {
    this.isSound = false;
    this.confirmedAt = -Infinity;
    for (const watch of this.watches) watch.outdate();
    this.listings.outdate([PLATFORM]);
  }

  private async readLog(): Promise<TimedRead> {
    const sentAt = performance.now();
    try {
      return { read: await fromStore(() => this.store.readAfter(this.position)), sentAt };
    } catch (error) {
      if (error instanceof UnknownFormat) this.markUnsound();
      throw error;
    }
  }

  private async loadSnapshot(tries = 3): Promise<{ policy: Policy; from: Position }> {
    const policy = new Policy(this.clock);
    try {
      return { policy, from: await this.store.load((fact) => policy.load(fact)) };
    } catch (error) {
      if (error instanceof TornSnapshot && tries > 1) return this.loadSnapshot(tries - 1);
      throw unavailable(error);
    }
  }

  private readSlice(partitions: readonly string[]): Promise<Slice | undefined> {
    return fromStore(async () => this.store.loadPartitions?.(partitions));
  }

  /** A copy that holds no tenant yet, if tenants are to be loaded on demand and the store can give them. */
  private async loadPlatform(): Promise<Copy | undefined> {
    const { loader } = this;
    const slice = loader && !this.refusedPartitions ? await this.readSlice([PLATFORM]) : undefined;
    if (!loader || !slice) return undefined;
    const policy = new Policy(this.clock, () => {
      this.refusals++;
      throw new NotHeld();
    });
    await new Pacer().run(policy.admit(PLATFORM, slice.partitions.get(PLATFORM)?.values() ?? []));
    return { policy, position: slice.position };
  }

  private async loadAll(): Promise<Copy> {
    const { policy, from } = await this.loadSnapshot();
    const pacer = new Pacer(undefined, { account: URGENT });
    let position = from;
    for (let atHead = false; !atHead;) {
      const read = await fromStore(() => this.store.readAfter(position));
      if (read === 'diverged') throw logChanged();
      for (const { revision, id, effects } of read.entries) {
        await pacer.run(policy.write(effects));
        position = { revision, id };
      }
      atHead = read.atHead;
    }
    await pacer.run(policy.prepare());
    return { policy, position };
  }

  /** Builds a new copy aside. It decides nothing until it has been brought to the head of the log. */
  private async reload(): Promise<void> {
    const { policy, position } = (await this.loadPlatform()) ?? (await this.loadAll());
    const isFallback = this.loader && !policy.residency;
    this.fallback = isFallback ? new OnDemandFallback(this.store, this.events, this.refusedPartitions) : undefined;
    [this.policy, this.position, this.isSound, this.refusedPartitions] = [policy, { ...position }, true, undefined];
    this.events.emit('change', {
      revision: position.revision,
      at: new Date().toISOString(),
      action: 'reload',
      tenants: ['*'],
    });
  }
}

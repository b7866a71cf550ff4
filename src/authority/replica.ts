import { EMPTY_LOG, type Entry, type Position } from '../policy/facts/entries';
import { Policy } from '../policy/graph/policy';
import { CttmError } from '../base/errors';
import { Mutex } from '../base/mutex';
import { defined } from '../base/values';
import type { Work } from '../base/work';
import { TornSnapshot } from '../stores/torn-snapshot';
import type { LogRead, Store } from '../stores/store';
import type { Budget } from './budget';
import type { Events } from './events';
import { Pacer } from './pacer';
import { URGENT } from './scheduler';
import { fromStore, unavailable } from './unavailable';
import { ReadSet } from './watches/read-set';
import { SnapshotWatch } from './watches/snapshot-watch';
import { OUTDATED, type Start, Watch } from './watches/watch';

/** A snapshot starts again only when it comes to a tenant that has changed since it began. */
const MOST_READS = 20;

interface TimedRead {
  read: LogRead | 'diverged';
  sentAt: number;
}

/** This process's copy of the policy, and its place in the log. */
export class Replica {
  policy: Policy;
  position: Position = EMPTY_LOG;
  /** When the last read that found the head of the log was sent, by the monotonic clock. */
  confirmedAt = -Infinity;
  /** False until loaded, and again once the copy is known to be of another history. */
  private isSound = false;
  /** The entry that is being taken. */
  private inFlux: { tenants: string[]; taken: Promise<void> } | undefined;
  /** Held while the copy is changed. Decisions and reads go on meanwhile. */
  private readonly lock = new Mutex();
  private readonly watches = new Set<Watch>();

  constructor(
    private readonly store: Store,
    private readonly events: Events,
    private readonly clock: () => number,
  ) {
    this.policy = new Policy(clock);
  }

  /** Runs a task on the present revision, and tells its watch of each change that comes meanwhile. */
  async watching<T>(watchFrom: (start: Start) => Watch, task: (watch: Watch) => Promise<T>): Promise<T> {
    const watch = watchFrom({ facts: this.policy.facts, revision: this.position.revision });
    watch.outdate(this.isSound ? (this.inFlux?.tenants ?? []) : undefined);
    this.watches.add(watch);
    try {
      return await task(watch);
    } finally {
      this.watches.delete(watch);
    }
  }

  /** Resolves once the entry that is being taken, if it touches one of these tenants, has been taken. */
  async settledAt(tenants: Iterable<string>): Promise<void> {
    if (this.inFlux && new ReadSet(tenants).isTouchedBy(this.inFlux.tenants)) await this.inFlux.taken;
  }

  /** Reads one revision, and never holds a change back. Work that a change has disturbed is run again on a snapshot. */
  async read<T>(budget: Budget, task: (watch: Watch, pacer: Pacer) => Promise<T>): Promise<T> {
    let tenants: Iterable<string> = [];
    for (let tries = 0; tries < MOST_READS; tries++) {
      const watchFrom = (start: Start): Watch =>
        tries === 0 ? new Watch(start) : new SnapshotWatch({ ...start, tenants });
      const result = await this.watching(watchFrom, (watch) => {
        tenants = watch.tenants;
        return budget.during(() => watch.resultOf(task(watch, new Pacer(budget, { gate: watch }))));
      });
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
    const from = this.position;
    const first = this.isSound && !this.inFlux ? await this.readLog() : undefined;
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

  private async catchUp(first?: TimedRead): Promise<void> {
    for (let next = first; ; next = undefined) {
      if (!this.isSound) await this.reload();
      const { read, sentAt } = next ?? (await this.readLog());
      if (read === 'diverged') {
        this.distrust();
        continue;
      }
      await this.take(read.entries);
      if (read.atHead) return this.confirm(sentAt);
    }
  }

  private async take(entries: readonly Entry[]): Promise<void> {
    const pacer = new Pacer(undefined, { account: URGENT });
    try {
      for (const entry of entries) await pacer.run(this.takeOne(entry));
    } catch (error) {
      this.distrust();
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
    this.inFlux = { tenants, taken };
    try {
      for (const watch of [...this.watches]) yield* watch.notice(entry, taken);
      yield* this.policy.take(effects);
    } finally {
      this.inFlux = undefined;
      end();
    }
    this.position = { revision, id };
    if (effects.length === 0 || !this.events.isHeard('change')) return;
    this.events.emit(
      'change',
      defined({ revision, at: new Date(at).toISOString(), action, tenant, actor, tenants: [...tenants] }),
    );
  }

  private distrust(): void {
    this.isSound = false;
    this.confirmedAt = -Infinity;
    for (const watch of this.watches) watch.outdate();
  }

  private async readLog(): Promise<TimedRead> {
    const sentAt = performance.now();
    return { read: await fromStore(() => this.store.readAfter(this.position)), sentAt };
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

  /** Builds a new copy aside. It decides nothing until it has been brought to the head of the log. */
  private async reload(): Promise<void> {
    const { policy, from } = await this.loadSnapshot();
    const pacer = new Pacer(undefined, { account: URGENT });
    let position = from;
    for (let atHead = false; !atHead;) {
      const read = await fromStore(() => this.store.readAfter(position));
      if (read === 'diverged')
        throw unavailable(undefined, "The store's log changed while it was being read. Try again.");
      for (const { revision, id, effects } of read.entries) {
        await pacer.run(policy.write(effects));
        position = { revision, id };
      }
      atHead = read.atHead;
    }
    await pacer.run(policy.prepare());

    [this.policy, this.position, this.isSound] = [policy, { ...position }, true];
    this.events.emit('change', {
      revision: position.revision,
      at: new Date().toISOString(),
      action: 'reload',
      tenants: ['*'],
    });
  }
}

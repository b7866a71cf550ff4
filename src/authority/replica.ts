import { EMPTY_LOG, type Entry, type Position } from '../policy/facts/entries';
import { Policy } from '../policy/graph/policy';
import { defined } from '../base/values';
import type { Work } from '../base/work';
import { TornSnapshot } from '../stores/torn-snapshot';
import type { LogRead, Store } from '../stores/store';
import type { Events } from './events';
import { Pacer } from './pacer';
import { fromStore, unavailable } from './unavailable';
import { OUTDATED, Watch } from './watch';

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
  /** The tenants of the entry that is being taken. */
  private inFlux: string[] | undefined;
  private lock: Promise<unknown> = Promise.resolve();
  private readonly watches = new Set<Watch>();

  constructor(
    private readonly store: Store,
    private readonly events: Events,
    private readonly clock: () => number,
  ) {
    this.policy = new Policy(clock);
  }

  /** Runs a task on the present revision, and tells its watch of each change that comes meanwhile. */
  async watching<T>(task: (watch: Watch) => Promise<T>): Promise<T> {
    const watch = new Watch(this.policy.view, this.position.revision);
    watch.notice(this.isSound ? (this.inFlux ?? []) : ['*']);
    this.watches.add(watch);
    try {
      return await task(watch);
    } finally {
      this.watches.delete(watch);
    }
  }

  /** Reads one revision. Changes are held back only if they have got in the way twice. */
  async read<T>(task: (watch: Watch) => Promise<T>): Promise<T> {
    const attempt = (): Promise<T | typeof OUTDATED> => this.watching((watch) => watch.resultOf(task(watch)));
    for (let tries = 0; tries < 2; tries++) {
      const result = await attempt();
      if (result !== OUTDATED) return result;
    }
    const result = await this.exclusively(attempt);
    if (result === OUTDATED)
      throw unavailable(undefined, 'The policy is being read anew from the store. Try again shortly.');
    return result;
  }

  /** Catches up with the log. While nothing is new it takes no lock. */
  async poll(): Promise<void> {
    const from = this.position;
    const first = this.isSound && !this.inFlux ? await this.readLog() : undefined;
    if (first && first.read !== 'diverged' && first.read.entries.length === 0 && this.isSound) {
      return this.confirm(first.sentAt);
    }
    await this.exclusively(() => this.catchUp(this.isSound && this.position === from ? first : undefined));
  }

  /** Takes what this process has just appended, unless a poll has been quicker. */
  takeOwn(entries: readonly Entry[], sentAt: number): Promise<void> {
    return this.exclusively(async () => {
      const next = entries.findIndex(({ previous }) => previous === this.position.id);
      if (next < 0 || !this.isSound) return;
      await this.take(entries.slice(next));
      this.confirm(sentAt);
    });
  }

  /** Runs a task while nothing else changes the copy. Decisions go on meanwhile. */
  private exclusively<T>(task: () => Promise<T>): Promise<T> {
    const result = this.lock.then(task);
    this.lock = result.catch(() => undefined);
    return result;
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
    const pacer = new Pacer();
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

  private *takeOne({ revision, id, at, action, tenant, actor, tenants, effects }: Entry): Work<void> {
    for (const watch of this.watches) watch.notice(tenants);
    this.inFlux = tenants;
    try {
      yield* this.policy.take(effects);
    } finally {
      this.inFlux = undefined;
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
    for (const watch of this.watches) watch.notice(['*']);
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
    const pacer = new Pacer();
    let position = from;
    for (let atHead = false; !atHead;) {
      const read = await fromStore(() => this.store.readAfter(position));
      if (read === 'diverged')
        throw unavailable(undefined, "The store's log changed while it was being read. Try again.");
      for (const { revision, id, effects } of read.entries) {
        await pacer.run(policy.take(effects));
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

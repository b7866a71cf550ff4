// What must always hold:
// - A watch hears of each entry (`notice`) before the replica takes any of it.
// - Work gets no further slice while the gate is closed, nor once a change has overtaken it (`pass`).
// - Work can come to a tenant that changed earlier, and then reads two revisions at once. So what it gave or threw
//   counts only if `isOutdated` is false afterwards. `resultOf` sees to that.
// - A look-up in a tenant that is not held finds nothing, and outdates the work. "Not held" is never taken for "absent".
// - The log never waits for the work. It waits only for `prepare`, which is bounded.

import type { Work } from '../../base/work';
import type { Entry } from '../../policy/facts/entries';
import { PLATFORM } from '../../policy/facts/facts';
import { ImpliedView } from '../../policy/facts/implied';
import { Observed, type Observer } from '../../policy/facts/observed';
import type { Facts, View } from '../../policy/facts/view';
import type { Budget } from '../work/budget';
import { type Gate, Pacer } from '../work/pacer';
import { ReadSet } from './read-set';

export const OUTDATED = Symbol('outdated');

/** Where a watch starts. */
export interface WatchStart {
  facts: Facts;
  revision: number;
  /** The partitions that `facts` are asked for and do not hold. */
  missed: ReadonlySet<string>;
  /** Those that an earlier try has read. */
  tenants?: Iterable<string>;
}

/**
 * Lets work read one revision with no lock, while the copy moves on. The work stands as long as no
 * tenant that it has read has changed since that revision. Subclasses outlast some such changes.
 */
export class Watch implements Gate {
  readonly view: View;
  readonly revision: number;
  private readonly missed: ReadonlySet<string>;
  protected readonly reads: ReadSet;
  private hasBeenTouched = false;
  private readonly changed = new Set<string>();
  /** Entries that the work may outlast, each with the end of its being taken. */
  private readonly pending: { entry: Entry; taken: Promise<void> }[] = [];

  constructor({ facts, revision, missed, tenants }: WatchStart, observer?: Omit<Observer, 'onTenant'>) {
    this.reads = new ReadSet(tenants);
    this.view = new ImpliedView(new Observed(facts, { ...observer, onTenant: this.reads.onTenant }));
    this.revision = revision;
    this.missed = missed;
  }

  get tenants(): ReadonlySet<string> {
    return this.reads.tenants;
  }

  /** Whether the work must be run again, whatever it gave, threw or caught. Sure only while the gate is open. */
  get isOutdated(): boolean {
    return this.missed.size > 0 || this.isOvertaken;
  }

  /** Whether a change is the cause. Work that has only missed a tenant goes on, to find the others that it needs. */
  get isOvertaken(): boolean {
    return this.reads.isTouchedBy(this.changed);
  }

  /** Whether all that the work has read so far is also so in the copy as it is now. */
  get isUndisturbed(): boolean {
    return !this.isOutdated && !this.hasBeenTouched;
  }

  get isClosed(): boolean {
    return this.pending.length > 0;
  }

  /** Looks at one entry that has come, in the work's own time. */
  async open(budget: Budget): Promise<void> {
    const [next] = this.pending;
    await next?.taken;
    if (next && !this.isOvertaken && this.absorb) await new Pacer(budget).run(this.absorb(next.entry));
    this.pending.shift();
  }

  /** Gives outdated work up as it resumes, since the lists that it was walking may have moved. */
  pass(): void {
    if (this.isOvertaken) throw new Error('The policy changed under paused work.');
  }

  /** Says that some tenants have changed, or by default that all may have. */
  outdate(tenants: readonly string[] = [PLATFORM]): void {
    for (const tenant of tenants) this.changed.add(tenant);
  }

  /** Hears of an entry before the copy takes it. */
  *notice(entry: Entry, taken: Promise<void>): Work<void> {
    if (!this.absorb || !this.reads.isTouchedBy(entry.tenants)) return this.outdate(entry.tenants);
    this.hasBeenTouched = true;
    this.pending.push({ entry, taken });
    if (this.prepare) yield* this.prepare();
  }

  /** What work gave or threw, unless it is outdated. */
  async resultOf<T>(work: Promise<T>): Promise<T | typeof OUTDATED> {
    await work.catch(() => undefined);
    return this.isOutdated ? OUTDATED : work;
  }

  /** Before an entry that touches what was read is taken. Every tenant waits for this. */
  protected prepare?(): Work<void>;

  /** After it has been taken, and before the work goes on. */
  protected absorb?(entry: Entry): Work<void>;
}

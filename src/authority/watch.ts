import type { Draft } from '../policy/facts/draft';
import type { View } from '../policy/facts/view';
import { Pacer } from './pacer';
import { ReadSet } from './read-set';

export const OUTDATED = Symbol('outdated');

/**
 * Lets work read one revision with no lock, while the copy moves on. The work stands as long as no
 * tenant that it has read has changed since that revision.
 */
export class Watch {
  readonly view: Draft;
  /** Gives outdated work up as it resumes, since the lists that it was walking may have moved. */
  readonly pacer = new Pacer(() => {
    if (this.isOutdated) throw new Error('The policy changed under paused work.');
  });
  private readonly reads = new ReadSet();
  private readonly changed = new Set<string>();

  constructor(
    view: View,
    readonly revision: number,
  ) {
    this.view = this.reads.over(view);
  }

  get tenants(): ReadonlySet<string> {
    return this.reads.tenants;
  }

  get isOutdated(): boolean {
    return this.reads.isTouchedBy(this.changed);
  }

  notice(touched: readonly string[]): void {
    for (const tenant of touched) this.changed.add(tenant);
  }

  /** What work gave or threw, unless it is outdated. */
  async resultOf<T>(work: Promise<T>): Promise<T | typeof OUTDATED> {
    await work.catch(() => undefined);
    return this.isOutdated ? OUTDATED : work;
  }
}

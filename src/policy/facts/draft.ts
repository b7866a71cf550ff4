import { defined } from '../../base/values';
import type { Work } from '../../base/work';
import type { Effect, Fact, Ref, SideFact } from './facts';
import { requireFormatFor } from './format';
import { ImpliedView } from './implied';
import { Overlay } from './overlay';
import type { View } from './view';

const MOST_WARNINGS = 10;
const MORE_WARNINGS = 'There are more warnings. To see them, make the change in smaller parts.';

/**
 * Changes laid over a view, which stays as it is. Rules write to a draft, so a refusal has nothing
 * to undo, and a preview or the past can be read like the present.
 */
export class Draft extends ImpliedView<Overlay> {
  /** Whether a removal found nothing to remove. */
  hasMissedRemoval = false;
  /** What whoever asked for the change may not expect of it. */
  readonly warnings: string[] = [];

  constructor(readonly base: View) {
    super(new Overlay(base.stored));
  }

  /** Every fact of every change passes here, so this is the one check that the store's format can hold it. */
  put(fact: Fact): void {
    requireFormatFor(this, fact);
    this.stored.write(fact, defined(fact));
  }

  /** Puts a fact that only mentions fewer names than before. */
  narrow(fact: SideFact): void {
    this.stored.narrow(defined(fact));
  }

  delete(ref: Ref): void {
    if (!this.stored.write(ref, undefined)) this.hasMissedRemoval = true;
  }

  warn(warning: string): void {
    const { warnings } = this;
    if (warnings.length > MOST_WARNINGS || warnings.includes(warning)) return;
    warnings.push(warnings.length < MOST_WARNINGS ? warning : MORE_WARNINGS);
  }

  /** Each changed fact once, with what it was and what it has become. */
  effects(): Work<Effect[]> {
    return this.stored.effects();
  }

  /** Lays effects over the view, or takes them back. */
  *replay(effects: readonly Effect[], toward: 'after' | 'before' = 'after'): Work<void> {
    // Deletions go first: a name may come back in another spelling, which is another fact.
    for (const effect of effects) {
      const gone = effect[toward] ? undefined : (effect.before ?? effect.after);
      if (gone) this.delete(gone);
      yield;
    }
    for (const effect of effects) {
      const fact = effect[toward];
      if (fact) this.stored.write(fact, defined(fact));
      yield;
    }
  }
}

import { setImmediate as pause } from 'node:timers/promises';
import type { Position } from '../../policy/facts/entries';
import type { CatalogGrant } from '../../policy/facts/facts';
import { CatalogCopies } from '../../stores/catalog-copies';
import type { Store } from '../../stores/store';
import { fromStore } from '../unavailable';

const EFFECTS_AT_ONCE = 2_000;

/**
 * A release deletes the tenants' own copies of the grants that it brings. This asks the store which tenants
 * have one, so that the others need not be loaded. As with a tenant, a try that lacks the answer is run again.
 */
export class CopySearch {
  private copies = new CatalogCopies([]);
  private question = '';
  /** The answer covers every revision from the question's up to this one. */
  private position: Position | undefined;
  private isUnanswerable = false;

  constructor(private readonly store: Store) {}

  /** `unknown` if the store cannot tell, and `missed` if `run` must come first. */
  answerAt(revision: number, grants: readonly CatalogGrant[]): ReadonlySet<string> | 'unknown' | 'missed' {
    if (this.isUnanswerable) return 'unknown';
    const question = grants.map(({ what, to, when }) => `${to}\t${what}\t${when === undefined}`).join('\n');
    if (question !== this.question) {
      this.question = question;
      this.copies = new CatalogCopies(grants);
      this.position = undefined;
    }
    return this.position && this.position.revision >= revision ? this.copies.tenants : 'missed';
  }

  /** Asks the store once, and each time takes the answer through the rest of the log. */
  run(): Promise<void> {
    return fromStore(async () => {
      const from = this.position ?? (await this.store.findCopies?.(this.copies));
      this.position = from && (await this.followLog(from));
      this.isUnanswerable = !this.position;
    });
  }

  private async followLog(from: Position): Promise<Position | undefined> {
    for (let [position, steps] = [from, 0]; ;) {
      const read = await this.store.readAfter(position);
      if (read === 'diverged') return undefined;
      for (const { revision, id, effects } of read.entries) {
        for (const { before, after } of effects) {
          for (const fact of [before, after]) if (fact?.kind === 'grant') this.copies.note(fact.what, fact.to);
          if (++steps % EFFECTS_AT_ONCE === 0) await pause();
        }
        position = { revision, id };
      }
      if (read.atHead) return position;
    }
  }
}

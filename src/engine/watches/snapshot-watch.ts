import type { Work } from '../../base/work';
import type { Entry } from '../../policy/facts/entries';
import { Overlay } from '../../policy/facts/overlay';
import { type WatchStart, Watch } from './watch';

/** The log waits while lists are copied, so past so many items the read starts again instead. */
const MOST_COPIED = 1_000_000;

interface Cursor {
  iterator: Iterator<unknown>;
  /** What was left of the list when the copy was about to change. */
  rest?: unknown[];
}

function* through<F>(list: Iterable<F>, open: Set<Cursor>): Iterable<F> {
  const cursor: Cursor = { iterator: list[Symbol.iterator]() };
  open.add(cursor);
  try {
    while (!cursor.rest) {
      const step = cursor.iterator.next();
      if (step.done) return;
      yield step.value as F;
    }
    yield* cursor.rest as F[];
  } finally {
    open.delete(cursor);
  }
}

/** For a long read of tenants that keep changing: it goes on seeing its own revision, and holds no change back. */
export class SnapshotWatch extends Watch {
  private readonly past: Overlay;
  private readonly cursors: Set<Cursor>;

  constructor(start: WatchStart) {
    const [past, cursors] = [new Overlay(start.facts), new Set<Cursor>()];
    super({ ...start, facts: past }, { onList: (list) => through(list, cursors) });
    [this.past, this.cursors] = [past, cursors];
  }

  protected override *prepare(): Work<void> {
    let copied = 0;
    for (const cursor of this.cursors) {
      this.cursors.delete(cursor);
      cursor.rest = [];
      for (let step = cursor.iterator.next(); !step.done; step = cursor.iterator.next()) {
        if (++copied > MOST_COPIED) return this.outdate();
        if (cursor.rest.push(step.value) % 64 === 0) yield;
      }
    }
  }

  protected override absorb({ effects }: Entry): Work<void> {
    return this.past.disregard(effects);
  }
}

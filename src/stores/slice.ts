import { setImmediate as pause } from 'node:timers/promises';
import type { Entry, Position } from '../policy/facts/entries';
import { type Effect, type Fact, idOf } from '../policy/facts/facts';
import { partitionsOf } from '../policy/facts/partitions';
import { isSnapshot } from './archive';
import type { LogRead } from './store';

const EFFECTS_AT_ONCE = 2_000;

export type ReadAfter = (position: Position) => Promise<LogRead | 'diverged'>;

interface Following {
  /** By default, the head of the log. */
  until?: Position;
  onEffect?(effect: Effect, entry: Entry, index: number): void;
}

/** The facts of some partitions, at one position of the log. */
export class Slice {
  /** By partition, and then by id. */
  readonly partitions: Map<string, Map<string, Fact>>;

  constructor(
    names: readonly string[],
    public position: Position,
  ) {
    this.partitions = new Map(names.map((name) => [name, new Map()]));
  }

  /** Whether a partition has a fact with the id of this one. */
  has(partition: string, fact: Fact): boolean {
    return this.partitions.get(partition)?.has(idOf(fact)) ?? false;
  }

  put(partition: string, fact: Fact): void {
    this.partitions.get(partition)?.set(idOf(fact), fact);
  }

  /** Takes later entries, of which it may already show any part. False if the log does not lead where it should. */
  async follow(readAfter: ReadAfter, { until, onEffect }: Following = {}): Promise<boolean> {
    const hasArrived = (): boolean => until !== undefined && this.position.revision >= until.revision;
    for (let atHead = false, steps = 0; !atHead && !hasArrived();) {
      const read = await readAfter(this.position);
      if (read === 'diverged') return false;
      for (const entry of read.entries) {
        if (hasArrived()) break;
        if (isSnapshot(entry)) this.clear();
        for (const [index, effect] of entry.effects.entries()) {
          this.take(effect);
          onEffect?.(effect, entry, index);
          if (++steps % EFFECTS_AT_ONCE === 0) await pause();
        }
        this.position = { revision: entry.revision, id: entry.id };
      }
      atHead = read.atHead;
    }
    return until === undefined || (this.position.revision === until.revision && this.position.id === until.id);
  }

  /** A snapshot makes every fact but the starting format, and deletes none. */
  private clear(): void {
    for (const facts of this.partitions.values()) {
      for (const [id, { kind }] of facts) if (kind !== 'format') facts.delete(id);
    }
  }

  private take({ before, after }: Effect): void {
    if (before) for (const name of partitionsOf(before)) this.partitions.get(name)?.delete(idOf(before));
    if (after) for (const name of partitionsOf(after)) this.put(name, after);
  }
}

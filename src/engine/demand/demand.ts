import { CttmError } from '../../base/errors';
import type { Gaps } from '../../policy/facts/view';
import type { Reader } from '../../policy/graph/resident-facts';
import type { Store } from '../../stores/store';
import { CopySearch } from './copy-search';
import { IN_ONE_READ, type Loader } from './loader';

/** Work that still misses after so many loads is finding its tenants one by one. */
const EXACT_ROUNDS = 8;
const MOST_ROUNDS = 1_000;
const FIRST_AHEAD = 4;
/** Among the missed partitions, it stands for the answer of a `CopySearch`. No partition bears this name. */
const COPIES = '?copies';

export interface Size {
  partitions: number;
  bytes: number;
}

/** The partitions that one request rests on. None of them is dropped until it ends, so each try gets further. */
export class Demand {
  private readonly pinned = new Set<string>();
  private copySearch: CopySearch | undefined;
  private rounds = 0;
  private hasEnded = false;

  constructor(
    private readonly loader: Loader,
    private readonly store: Store,
  ) {}

  /** For one try at some work, which is worth nothing if it adds to `missed`. */
  readerInto(missed: Set<string>): Reader {
    return { onUse: (partition) => this.pin(partition), onMiss: (partition) => void missed.add(partition) };
  }

  /** Likewise, for a try at this revision. */
  copiesInto(missed: Set<string>, revision: number): Gaps['tenantsWithCopies'] {
    return (grants) => {
      this.copySearch ??= new CopySearch(this.store);
      const answer = this.copySearch.answerAt(revision, grants);
      if (answer !== 'missed') return answer === 'unknown' ? undefined : answer;
      missed.add(COPIES);
      return new Set();
    };
  }

  /** Loads what a try has missed, and gives how many bytes that is. */
  async load(missed: ReadonlySet<string>): Promise<number> {
    if (++this.rounds > MOST_ROUNDS) {
      throw new CttmError('limit', 'This reads too many tenants, one after another. Ask for less at once.');
    }
    let layer = [...missed].filter((partition) => partition !== COPIES);
    let bytes = await this.loadAll(layer);
    // Twice as many neighbours each time, so that a long chain or list of tenants takes few tries.
    let ahead = this.rounds > EXACT_ROUNDS ? 2 ** (this.rounds - EXACT_ROUNDS + 1) : 0;
    while (ahead > 0 && (layer = this.neighbours(layer, ahead)).length > 0) {
      bytes += await this.loadAll(layer);
      ahead -= layer.length;
    }
    // Last, since the answer must reach the revision of the next try.
    if (missed.has(COPIES)) await this.copySearch?.run();
    return bytes;
  }

  /** Starts the count of rounds again, for a demand that serves several pieces of work in turn. */
  startAnew(): void {
    this.rounds = 0;
  }

  size(): Size {
    return { partitions: this.pinned.size, bytes: this.bytesOf([...this.pinned]) };
  }

  /** Loads what may not be needed, until it keeps more than `most`. Gives whether all is loaded. */
  async loadAhead(partitions: readonly string[], most: Size): Promise<boolean> {
    // A partition's size is not known before it is read, so the reads start small.
    for (let at = 0, count = FIRST_AHEAD; at < partitions.length; count = Math.min(2 * count, IN_ONE_READ)) {
      const kept = this.size();
      if (this.hasEnded || kept.partitions > most.partitions || kept.bytes > most.bytes) return false;
      await this.loadAll(partitions.slice(at, at + count));
      at += count;
    }
    return true;
  }

  end(): void {
    this.hasEnded = true;
    this.loader.unpin(this.pinned);
    this.pinned.clear();
  }

  private pin(partition: string): void {
    if (this.hasEnded || this.pinned.has(partition)) return;
    this.pinned.add(partition);
    this.loader.pin(partition);
  }

  /** A read at a time, so that other requests' loads come between. */
  private async loadAll(partitions: readonly string[]): Promise<number> {
    const { loader } = this;
    for (const partition of partitions) this.pin(partition);
    for (let at = 0; at < partitions.length; at += IN_ONE_READ) {
      await Promise.all(partitions.slice(at, at + IN_ONE_READ).map((partition) => loader.load(partition)));
    }
    return this.bytesOf(partitions);
  }

  private bytesOf(partitions: readonly string[]): number {
    return partitions.reduce((sum, partition) => sum + (this.loader.cache.residency?.bytesOf(partition) ?? 0), 0);
  }

  /** The tenants that share facts with the latest partitions, or if none does, with any that this request has read. */
  private neighbours(latest: readonly string[], most: number): string[] {
    const found = new Set<string>();
    for (const partitions of [latest, this.pinned]) {
      for (const partition of found.size === 0 ? partitions : []) {
        for (const each of this.loader.cache.residency?.neighboursOf(partition) ?? []) {
          if (!this.pinned.has(each) && found.add(each).size === most) return [...found];
        }
      }
    }
    return [...found];
  }
}

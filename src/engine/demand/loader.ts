// What must always hold:
// - A partition is being read once at most, however many ask for it, and all of them get that read's outcome.
// - A pinned partition is never dropped. Pins are looked at under the replica's lock, just before the dropping.
// - Each `pin` is matched by one `unpin`. Only pins and the last two used keep memory above the room.
// - A failed load is not remembered: the next request tries again.

import { addOne } from '../../base/collections';
import type { Residency } from '../../policy/graph/residency';

/** How many partitions one read of the store asks for, and how many such reads run at once. */
export const IN_ONE_READ = 100;
const READS_AT_ONCE = 4;
/** Dropping goes on to this share of the room, so that it is done seldom. */
const AFTER_DROPPING = 0.8;
/** The last used always stay, or a tenant that is larger than the room would be loaded for every check. */
const ALWAYS_KEPT = 2;

/** The replica, as far as loading needs it. */
export interface PartitionCache {
  /** None while everything is held. */
  readonly residency: Residency | undefined;
  admit(partitions: readonly string[]): Promise<void>;
  /** Asks which to drop once nothing else is changing the copy. */
  evict(choose: () => string[]): Promise<void>;
}

interface Waiting {
  partition: string;
  resolve(): void;
  reject(error: unknown): void;
}

/** Loads partitions for all who ask, each once, and drops those least recently used. */
export class Loader {
  private readonly pins = new Map<string, number>();
  private readonly loading = new Map<string, Promise<void>>();
  private readonly queue: Waiting[] = [];
  private reads = 0;
  private isTrimming = false;

  constructor(
    readonly cache: PartitionCache,
    private readonly roomBytes: number,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** A pinned partition is not dropped. It need not be loaded yet. */
  pin(partition: string): void {
    addOne(this.pins, partition);
  }

  unpin(partitions: Iterable<string>): void {
    for (const each of partitions) {
      if (this.pins.get(each) === 1) this.pins.delete(each);
      else addOne(this.pins, each, -1);
    }
    this.trim();
  }

  load(partition: string): Promise<void> {
    if (this.cache.residency?.holds(partition) !== false) return Promise.resolve();
    let loaded = this.loading.get(partition);
    if (loaded) return loaded;
    loaded = new Promise<void>((resolve, reject) => this.queue.push({ partition, resolve, reject }));
    this.loading.set(partition, loaded);
    if (this.queue.length === 1 && this.reads < READS_AT_ONCE) void this.drain();
    return loaded;
  }

  trim(): void {
    if (this.isTrimming || (this.cache.residency?.bytes ?? 0) <= this.roomBytes) return;
    this.isTrimming = true;
    this.cache
      .evict(() => {
        this.isTrimming = false;
        return this.leastUsed();
      })
      .catch(this.onError);
  }

  private async drain(): Promise<void> {
    this.reads++;
    // Lets the calls that are being made just now share the read.
    await Promise.resolve();
    while (this.queue.length > 0) {
      const some = this.queue.splice(0, IN_ONE_READ);
      try {
        await this.cache.admit(some.map(({ partition }) => partition));
        for (const { partition, resolve } of some) {
          this.loading.delete(partition);
          resolve();
        }
      } catch (error) {
        // The whole queue fails, or each read in it would wait out the same time-out in turn.
        for (const { partition, reject } of some.concat(this.queue.splice(0))) {
          this.loading.delete(partition);
          reject(error);
        }
      }
      this.trim();
    }
    this.reads--;
  }

  private leastUsed(): string[] {
    const { residency } = this.cache;
    if (!residency || residency.bytes <= this.roomBytes) return [];
    const chosen: string[] = [];
    let excess = residency.bytes - AFTER_DROPPING * this.roomBytes;
    for (const partition of residency.byLastUse().slice(0, -ALWAYS_KEPT)) {
      if (excess <= 0) break;
      if (this.pins.has(partition)) continue;
      chosen.push(partition);
      excess -= residency.bytesOf(partition);
    }
    return chosen;
  }
}

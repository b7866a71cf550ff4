// What must always hold:
// - A listing is given out only where working it out again would give the same: at its revision or a later one,
//   with no change since to a tenant that its read looked at, and with no expiry that it met having come or gone.
// - So it is kept only from a read that nothing has disturbed, and that has not asked for the exact time.
// - It holds no right. Each page's caller is checked anew, before the list is asked for.
// - All together take at most `roomBytes`, and one that nobody reads goes within two minutes.

import type { Moment } from '../base/moment';
import type { ListingCache } from '../policy/shown/listings';
import { ReadSet } from './watches/read-set';
import type { Watch } from './watches/watch';
import { HEAP_BYTES } from './work/budget';

/** Each entry of the log is compared with all of them. */
const MOST_LISTINGS = 128;
const SWEEP_MS = 60_000;

interface Kept {
  value: unknown;
  bytes: number;
  revision: number;
  reads: ReadSet;
  /** The span of time in which it holds. */
  from: number;
  until: number;
  isUsedSinceSweep: boolean;
}

/** The sorted lists that readers are paging through. Those least recently used go first. */
export class KeptListings {
  bytes = 0;
  private readonly kept = new Map<string, Kept>();
  private readonly roomBytes: number;
  private sweeper: NodeJS.Timeout | undefined;

  constructor(
    private readonly clock: () => number,
    roomForTenants = Infinity,
  ) {
    this.roomBytes = Math.min(HEAP_BYTES / 32, roomForTenants / 4);
  }

  /** For one try at a read. */
  cacheFor(watch: Watch, moment: Moment): ListingCache {
    const mostBytes = this.roomBytes / 2;
    let exactReads = 0;
    return {
      mostBytes,
      get: (name) => {
        exactReads = moment.exactReads;
        return this.valueAt(name, watch.revision);
      },
      set: (name, value, valueBytes) => {
        this.drop(name);
        const bytes = valueBytes + 2 * name.length + 100 * watch.tenants.size;
        if (!watch.isUndisturbed || moment.exactReads !== exactReads || bytes > mostBytes) return;
        const [{ revision }, { from, until }] = [watch, moment];
        const reads = new ReadSet(watch.tenants);
        this.add(name, { value, bytes, revision, reads, from, until, isUsedSinceSweep: true });
      },
    };
  }

  /** Drops those that a change to some tenants may have altered. */
  outdate(tenants: readonly string[]): void {
    for (const [name, { reads }] of this.kept) if (reads.isTouchedBy(tenants)) this.drop(name);
  }

  private valueAt(name: string, revision: number): unknown {
    const kept = this.kept.get(name);
    if (!kept || kept.revision > revision) return undefined;
    const now = this.clock();
    if (!(kept.from <= now && now < kept.until)) return undefined;
    // A map keeps the order in which its keys came, so the first is the least recently used.
    this.kept.delete(name);
    this.kept.set(name, kept);
    kept.isUsedSinceSweep = true;
    return kept.value;
  }

  private add(name: string, kept: Kept): void {
    this.kept.set(name, kept);
    this.bytes += kept.bytes;
    for (const oldest of this.kept.keys()) {
      if (this.bytes <= this.roomBytes && this.kept.size <= MOST_LISTINGS) break;
      this.drop(oldest);
    }
    this.sweeper ??= setInterval(() => this.sweep(), SWEEP_MS).unref();
  }

  private drop(name: string): void {
    this.bytes -= this.kept.get(name)?.bytes ?? 0;
    this.kept.delete(name);
  }

  private sweep(): void {
    for (const [name, kept] of this.kept) {
      if (!kept.isUsedSinceSweep) this.drop(name);
      kept.isUsedSinceSweep = false;
    }
    if (this.kept.size > 0) return;
    clearInterval(this.sweeper);
    this.sweeper = undefined;
  }
}

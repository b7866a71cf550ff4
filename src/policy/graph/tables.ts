import { scatter, withRoom } from './arrays';

/** A place in the arena, which must stay under 256 MB, and in its lowest five bits the power of two that is the table's size. */
export type Table = number;

const powerOf = (table: Table): number => table & 31;
const startOf = (table: Table): number => table >> 5;
// At least a third of the slots stay empty, which keeps searches short and ends each of them.
const powerFor = (ids: number): number => Math.ceil(Math.log2(1.5 * ids + 1));
const BYTES_IN_A_SLOT = Int32Array.BYTES_PER_ELEMENT;

/** Many sets of ids, as hash tables in one flat array. An id may be marked by its sign. */
export class Tables {
  private arena: Int32Array = new Int32Array(0);
  private used = 0;
  private idle = 0;
  private freed: number[][] = [];

  static bytesFor(ids: number): number {
    return BYTES_IN_A_SLOT << powerFor(ids);
  }

  get liveBytes(): number {
    return BYTES_IN_A_SLOT * (this.used - this.idle);
  }

  get idleBytes(): number {
    return BYTES_IN_A_SLOT * this.idle;
  }

  /** The id as it was put in, or 0. */
  find(table: Table, id: number): number {
    const { arena } = this;
    const start = startOf(table);
    const mask = (1 << powerOf(table)) - 1;
    for (let slot = scatter(id) & mask; ; slot = (slot + 1) & mask) {
      const found = arena[start + slot]!;
      if (found === id || found === 0 || found === -id) return found;
    }
  }

  make(ids: readonly number[]): Table {
    const power = powerFor(ids.length);
    const size = 1 << power;
    let start = this.freed[power]?.pop();
    if (start === undefined) {
      start = this.used;
      this.arena = withRoom(this.arena, (this.used += size));
    } else {
      this.idle -= size;
      this.arena.fill(0, start, start + size);
    }
    const { arena } = this;
    for (const id of ids) {
      let slot = scatter(Math.abs(id)) & (size - 1);
      while (arena[start + slot] !== 0) slot = (slot + 1) & (size - 1);
      arena[start + slot] = id;
    }
    return (start << 5) | power;
  }

  drop(table: Table): void {
    (this.freed[powerOf(table)] ??= []).push(startOf(table));
    this.idle += 1 << powerOf(table);
  }

  dropAll(): void {
    this.arena = new Int32Array(0);
    this.used = this.idle = 0;
    this.freed = [];
  }
}

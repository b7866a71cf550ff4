import { scatter, withRoom } from './arrays';

/** 128 MB. */
const ARENA_LIMIT = 2 ** 25;

/** A place in the arena, and in its lowest five bits the power of two that is the table's size. */
export type Table = number;

const powerOf = (table: Table): number => table & 31;
const startOf = (table: Table): number => table >> 5;

/** Many sets of ids, as hash tables in one flat array. An id may be marked by its sign. */
export class Tables {
  private arena: Int32Array = new Int32Array(0);
  private used = 0;
  private freed: number[][] = [];

  /** The share of the room that has been used. */
  get fullness(): number {
    return this.used / ARENA_LIMIT;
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
    // At least a third of the slots stay empty, which keeps searches short and ends each of them.
    const power = Math.ceil(Math.log2(1.5 * ids.length + 1));
    const size = 1 << power;
    let start = this.freed[power]?.pop();
    if (start === undefined) {
      start = this.used;
      this.arena = withRoom(this.arena, (this.used += size));
    }
    const slots = this.arena.subarray(start, start + size).fill(0);
    for (const id of ids) {
      let slot = scatter(Math.abs(id)) & (size - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (size - 1);
      slots[slot] = id;
    }
    return (start << 5) | power;
  }

  drop(table: Table): void {
    (this.freed[powerOf(table)] ??= []).push(startOf(table));
  }

  dropAll(): void {
    this.used = 0;
    this.freed = [];
  }
}

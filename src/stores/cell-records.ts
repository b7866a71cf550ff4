import type { Records } from './store';

export interface Cell {
  value: string;
  expiresAt: number;
}

/** A table that can read a key and write it in one atomic step. */
export interface Cells {
  read(key: string): Cell | undefined;
  /** Replaces a cell with what `change` makes of it. */
  swap(key: string, change: (cell: Cell | undefined) => Cell | undefined): Promise<void>;
}

/** Records on any such table. */
export function cellRecords(cells: Cells): Records {
  const unexpired = (cell: Cell | undefined): Cell | undefined =>
    cell && Date.now() < cell.expiresAt ? cell : undefined;
  const lasting = (value: string, ttlMs: number): Cell => ({ value, expiresAt: Date.now() + ttlMs });
  const swap = async (
    key: string,
    change: (cell: Cell | undefined) => Cell | undefined,
  ): Promise<string | undefined> => {
    let was: Cell | undefined;
    await cells.swap(key, (cell) => {
      was = unexpired(cell);
      return change(was);
    });
    return was?.value;
  };
  return {
    get: async (key) => unexpired(cells.read(key))?.value,
    async set(key, value, ttlMs) {
      await swap(key, () => lasting(value, ttlMs));
    },
    add: async (key, value, ttlMs) => (await swap(key, (cell) => cell ?? lasting(value, ttlMs))) === undefined,
    replace: async (key, value, ttlMs) => (await swap(key, (cell) => cell && lasting(value, ttlMs))) !== undefined,
    take: (key) => swap(key, () => undefined),
    async increment(key, ttlMs) {
      const was = await swap(key, (cell) =>
        cell ? { ...cell, value: String(Number(cell.value) + 1) } : lasting('1', ttlMs),
      );
      return Number(was ?? 0) + 1;
    },
  };
}

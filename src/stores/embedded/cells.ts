import type { Cells } from '../cell-records';
import { hashOfKey } from '../record-keys';
import type { Tables } from './folder';

/** More than the one that a write can add, so expired records never pile up. */
const SWEPT_PER_WRITE = 8;

export function embeddedCells(tables: () => Tables): Cells {
  const remove = (expiresAt: number, hash: string): void => {
    tables().recordExpiries.removeSync([expiresAt, hash]);
    tables().records.removeSync(hash);
  };
  return {
    read(key) {
      const { root, records } = tables();
      root.resetReadTxn();
      return records.get(hashOfKey(key));
    },
    swap: (key, change) =>
      tables().write(() => {
        const { records, recordExpiries } = tables();
        const hash = hashOfKey(key);
        const old = records.get(hash);
        const cell = change(old);
        // What changes nothing needs no room on the disk.
        if (cell === old) return;
        for (const expired of [...recordExpiries.getKeys({ end: [Date.now()], limit: SWEPT_PER_WRITE })])
          remove(...expired);
        if (old) remove(old.expiresAt, hash);
        if (!cell) return;
        records.putSync(hash, cell);
        recordExpiries.putSync([cell.expiresAt, hash], '');
      }),
  };
}

import { EMPTY_LOG, type Entry } from '../policy/facts/entries';
import { CURRENT_FORMAT } from '../policy/facts/format';
import { type Cell, cellRecords, type Cells } from './cell-records';
import { memoryBulletin } from './local-bulletin';
import type { Store } from './store';

function memoryCells(): Cells {
  const cells = new Map<string, Cell>();
  let sweepAt = 1_000;
  return {
    read: (key) => cells.get(key),
    async swap(key, change) {
      const cell = change(cells.get(key));
      if (cell) cells.set(key, cell);
      else cells.delete(key);
      if (cells.size < sweepAt) return;
      for (const [each, { expiresAt }] of cells) if (expiresAt <= Date.now()) cells.delete(each);
      sweepAt = 2 * cells.size + 1_000;
    },
  };
}

/** A store that lasts as long as the process. It is only the log: loading replays all of it. */
export function openMemoryStore(): Store {
  const log: Entry[] = [];
  const idAt = (revision: number): string | undefined => (revision === 0 ? EMPTY_LOG : log[revision - 1])?.id;
  return {
    load: async (take) => {
      take(CURRENT_FORMAT);
      return EMPTY_LOG;
    },
    readAfter: async ({ revision, id }) =>
      idAt(revision) === id ? { entries: log.slice(revision), atHead: true } : 'diverged',
    async append(entries) {
      if (entries[0]?.revision !== log.length + 1 || entries[0].previous !== idAt(log.length)) return false;
      log.push(...entries);
      return true;
    },
    async history({ tenants, after, before, limit }) {
      const wanted = tenants && new Set(tenants);
      const found: Entry[] = [];
      for (let revision = Math.min(before - 1, log.length); revision > after && found.length < limit; revision--) {
        const entry = log[revision - 1] as Entry;
        if (!wanted || entry.tenants.some((tenant) => wanted.has(tenant))) found.push(entry);
      }
      return found;
    },
    records: cellRecords(memoryCells()),
    bulletin: memoryBulletin(),
    close: async () => undefined,
  };
}

import { setImmediate as pause } from 'node:timers/promises';
import type { StoredEntry } from '../../../models/log';
import type { Entry } from '../../policy/facts/entries';
import { defined } from '../../base/values';
import type { Database } from './database';
import { partId, textsOf } from './parts';

/** How much text one log document holds itself, in UTF-16 units. */
const INLINE_LENGTH = 1024 * 1024;

/** Writes the parts of large entries ahead of their commit. */
export class Staging {
  /** The number of parts of each entry that was surely not committed, and may come again. */
  private readonly spare = new Map<string, number>();

  constructor(private readonly database: Database) {}

  /** The entries as the log is to hold them. */
  async stage(entries: readonly Entry[]): Promise<StoredEntry[]> {
    const written = new Map(entries.map(({ id }) => [id, this.spare.get(id)]));
    for (const { id } of entries) this.spare.delete(id);
    await this.discard();

    const stored: StoredEntry[] = [];
    let room = INLINE_LENGTH;
    for (const { effects, ...entry } of entries) {
      const parts = written.get(entry.id);
      const body = parts ? { parts } : await this.write(entry.id, textsOf(effects), room);
      room -= body.effects?.length ?? 0;
      stored.push({ ...defined(entry), ...body });
      if ((body.effects?.length ?? 0) > INLINE_LENGTH / 16) await pause();
    }
    return stored;
  }

  /** For entries that were surely not committed. */
  keepForRetry(entries: readonly StoredEntry[]): void {
    for (const { id, parts } of entries) if (parts) this.spare.set(id, parts);
  }

  /** False if a backup has been restored since the parts were written. */
  async isIntact(entries: readonly StoredEntry[]): Promise<boolean> {
    const firsts = entries.filter(({ parts }) => parts).map(({ id }) => partId(id, 0));
    if (firsts.length === 0) return true;
    const found = await this.database.call('parts', (parts) =>
      parts.find({ _id: { $in: firsts } }, { projection: { _id: 1 } }).toArray(),
    );
    return found.length === firsts.length;
  }

  /** Only their writer deletes parts. To anyone else, it may be paused and about to commit them. */
  async discard(): Promise<void> {
    for (const [id, count] of this.spare) {
      this.spare.delete(id);
      const ids = Array.from({ length: count }, (_, part) => partId(id, part));
      await this.database.call('parts', (parts) => parts.deleteMany({ _id: { $in: ids } }));
    }
  }

  private async write(
    id: string,
    texts: ReturnType<typeof textsOf>,
    room: number,
  ): Promise<Pick<StoredEntry, 'effects' | 'parts'>> {
    let count = 0;
    for (const { text, isLast } of texts) {
      if (count === 0 && isLast && text.length <= room) return { effects: text };
      const _id = partId(id, count++);
      await this.database.call('parts', (parts) =>
        parts.replaceOne({ _id }, { writtenAt: new Date(), text }, { upsert: true }),
      );
    }
    return { parts: count };
  }
}

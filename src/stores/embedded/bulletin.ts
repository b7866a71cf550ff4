import { setImmediate as pause } from 'node:timers/promises';
import { type Bulletin, type Notice, numberAfter } from '../bulletin';
import { type BulletinState, emptyBulletin, localRoster } from '../local-bulletin';
import { hashOfKey } from '../record-keys';
import type { Tables } from './folder';
import { readMark } from './meta';

/** A transaction runs on the event loop, so none handles more notices than this. */
const SLICE = 1_000;
/** More than the one that each notice adds, so expired ones never pile up. */
const SWEPT_PER_NOTICE = 8;

interface Place {
  serial: number;
  expiresAt: number;
}

function remove({ bulletin }: Tables, hash: string): void {
  const place = bulletin.get(['place', hash]) as Place | undefined;
  if (!place) return;
  bulletin.removeSync(['place', hash]);
  bulletin.removeSync(['text', place.serial]);
  bulletin.removeSync(['expiry', place.expiresAt, hash]);
}

function add(tables: Tables, { key, text, ttlMs }: Notice, serial: number): void {
  const { bulletin } = tables;
  const expired = bulletin.getKeys({ start: ['expiry'], end: ['expiry', Date.now()], limit: SWEPT_PER_NOTICE });
  for (const [, , hash] of [...expired]) remove(tables, hash as string);
  const [hash, expiresAt] = [hashOfKey(key), Date.now() + ttlMs];
  remove(tables, hash);
  bulletin.putSync(['place', hash], { serial, expiresAt } satisfies Place);
  bulletin.putSync(['text', serial], text);
  bulletin.putSync(['expiry', expiresAt, hash], '');
}

export function embeddedBulletin(tables: () => Tables): Bulletin {
  const stored = (): BulletinState => (tables().bulletin.get(['head', 0]) as BulletinState) ?? emptyBulletin();
  const read = (): BulletinState => {
    tables().root.resetReadTxn();
    return stored();
  };
  const update = <T>(change: (state: BulletinState) => T): Promise<T> =>
    tables().write(() => {
      const state = stored();
      const result = change(state);
      tables().bulletin.putSync(['head', 0], state);
      return result;
    });

  return {
    ...localRoster(read, update),
    stampNow() {
      const { epoch, serial } = read();
      return `${epoch} ${serial} ${readMark(tables(), 'head').id}`;
    },
    async noticesAfter(serial, take) {
      for (let last = serial; ; await pause()) {
        tables().root.resetReadTxn();
        const range = { start: ['text', last + 1], end: ['text', Infinity], limit: SLICE };
        const found = [...tables().bulletin.getRange(range)];
        for (const { key, value } of found) {
          take(value as string);
          last = key[1] as number;
        }
        if (found.length < SLICE) return;
      }
    },
    async post(notices, superseded) {
      await update((state) => {
        for (const notice of notices) add(tables(), notice, (state.serial = numberAfter(state.serial)));
      });
      for (let from = 0; from < superseded.length; from += SLICE) {
        await tables().write(() => {
          for (const key of superseded.slice(from, from + SLICE)) remove(tables(), hashOfKey(key));
        });
      }
    },
  };
}

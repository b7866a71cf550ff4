import type { SessionData, Store } from 'express-session';
import { type Authority, engineOf } from '../../src/authority/authority';
import { recordsOf } from '../../src/authority/sso/records';
import { digestOf } from '../../src/federation/text';

/** For a session whose cookie has no expiry: how long it is kept unused. */
const IDLE_MS = 24 * 3_600_000;

/** How many requests under way are spared a second read. */
const REMEMBERED = 10_000;

interface Kept {
  session: SessionData;
  until: number;
}

type Done<T> = (error: unknown, value?: T) => void;

// Whoever reads the store learns no session's id.
const keyOf = (id: string): string => `session:${digestOf(id)}`;

function lifetimeOf({ cookie }: SessionData): number {
  return cookie?.expires ? Math.max(1, new Date(cookie.expires).getTime() - Date.now()) : IDLE_MS;
}

function answer<T>(work: Promise<T>, done: Done<T> = () => undefined): void {
  // express-session hands an error to Express, which answers with its status.
  work.then(
    (value) => process.nextTick(done, null, value),
    (error: object) => process.nextTick(done, Object.assign(error, { status: 503 })),
  );
}

/**
 * An express-session store that all processes share: in Redis if the authority has it, or else in its store.
 * @example app.use(session({ secret, store: sessionStore(authority), resave: false, saveUninitialized: false }));
 */
export function sessionStore(authority: Authority): Store {
  const records = recordsOf(engineOf(authority));
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- An app that uses only the guard need not have it.
  const { Store: BaseStore } = require('express-session') as typeof import('express-session');

  /** Until when the sessions that were read last are kept. */
  const keptUntil = new Map<string, number>();

  async function read(id: string): Promise<Kept | undefined> {
    const kept = await records.get<Kept>(keyOf(id));
    keptUntil.delete(id);
    if (kept) keptUntil.set(id, kept.until);
    if (keptUntil.size > REMEMBERED) keptUntil.delete(keptUntil.keys().next().value as string);
    return kept;
  }

  /** Seldom reads or writes, and never brings back a session that has ended. */
  async function prolong(id: string, ttlMs: number): Promise<void> {
    const until = Date.now() + ttlMs;
    const isDue = (known = 0): boolean => until - known > ttlMs / 20;
    const kept = isDue(keptUntil.get(id)) && (await read(id));
    if (kept && isDue(kept.until)) await records.replace(keyOf(id), { ...kept, until }, ttlMs);
  }

  return new (class RecordStore extends BaseStore {
    get(id: string, done: Done<SessionData | undefined>): void {
      const session = read(id).then((kept) => kept?.session);
      answer(session, done);
    }

    set(id: string, session: SessionData, done?: Done<void>): void {
      const ttlMs = lifetimeOf(session);
      keptUntil.delete(id);
      answer(records.set(keyOf(id), { session, until: Date.now() + ttlMs }, ttlMs), done);
    }

    destroy(id: string, done?: Done<unknown>): void {
      answer(records.take(keyOf(id)), done);
    }

    override touch(id: string, session: SessionData, done?: Done<void>): void {
      answer(prolong(id, lifetimeOf(session)), done);
    }
  })();
}

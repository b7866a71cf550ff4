import type { SessionData, Store } from 'express-session';
import type { Authority } from '../../src/authority/authority';
import { appSessionsOf } from '../../src/authority/sso/app-sessions';

/** For a session whose cookie has no expiry: how long it is kept unused. */
const IDLE_MS = 24 * 3_600_000;

type Done<T> = (error: unknown, value?: T) => void;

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
  const sessions = appSessionsOf<SessionData>(authority);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- An app that uses only the guard need not have it.
  const { Store: BaseStore } = require('express-session') as typeof import('express-session');

  return new (class RecordStore extends BaseStore {
    get(id: string, done: Done<SessionData | undefined>): void {
      answer(sessions.get(id), done);
    }

    set(id: string, session: SessionData, done?: Done<void>): void {
      answer(sessions.set(id, session, lifetimeOf(session)), done);
    }

    destroy(id: string, done?: Done<unknown>): void {
      answer(sessions.destroy(id), done);
    }

    override touch(id: string, session: SessionData, done?: Done<void>): void {
      answer(sessions.prolong(id, lifetimeOf(session)), done);
    }
  })();
}

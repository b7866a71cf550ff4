import { API_URL, enteredKey, keepKey } from '../api/credentials';
import { reloadAll } from '../api/hooks';
import { get } from '../api/http';
import type { Me } from '../api/types';
import { createStore } from '../store';

// A session belongs to the browser, so another tab can end it or give it to somebody else at any time.

interface Visitor {
  me?: Me;
  /** The key that `me` was asked with. */
  key?: string;
  /** Who was here until their session or key ended. */
  ended?: { me: Me; hadKey: boolean };
  /** Why it is not known who is here. */
  error?: Error;
}

export const visitor = createStore<Visitor>({});

export const nameOf = (me: Me | undefined): string | undefined => (me?.operator ? 'the operator' : me?.user);

const otherTabs = new BroadcastChannel(`cttm ${API_URL.pathname}`);
let [asked, answered] = [0, 0];

export async function askWhoIsHere(): Promise<void> {
  const [turn, key] = [++asked, enteredKey.get()];
  const me = await get('getMe', {}).catch((error: Error) => error);
  if (turn < answered || key !== enteredKey.get()) return;
  answered = turn;
  const before = visitor.get();
  const isSameKey = before.key === key;
  // A moment without the server must not take the page away.
  if (me instanceof Error) return before.me && isSameKey ? undefined : visitor.set({ key, error: me });

  const left = isSameKey && before.me && nameOf(before.me) ? { me: before.me, hadKey: key !== undefined } : undefined;
  visitor.set({ me, key, ended: nameOf(me) ? undefined : (left ?? before.ended) });
  // A key that has ended would go on hiding the visitor's own session.
  if (key && !nameOf(me)) keepKey(undefined);
  if (!key && (!before.me || nameOf(before.me) !== nameOf(me))) otherTabs.postMessage('ask');
  if (before.ended && nameOf(me)) reloadAll();
}

/** Asks again whenever the answer may have changed. It gives the way to stop. */
export function followVisitor(): () => void {
  const stop = new AbortController();
  const ask = (): void => void (document.hidden || askWhoIsHere());
  for (const event of ['focus', 'hashchange', 'pageshow']) addEventListener(event, ask, stop);
  document.addEventListener('visibilitychange', ask, stop);
  // A window beside the one that signed in gets no focus until it is clicked.
  document.documentElement.addEventListener('pointerenter', ask, stop);
  otherTabs.addEventListener('message', askWhoIsHere, stop);
  return () => stop.abort();
}

/** Nothing may be done in another name than the one on the screen. */
export async function requireSameVisitor(): Promise<void> {
  const { me, ended } = visitor.get();
  await askWhoIsHere();
  if (nameOf(visitor.get().me) !== nameOf(ended?.me ?? me)) throw new Error('Nothing was done.');
}

import { createStore } from '../store';

/** The admin router's own URL: the console is one folder below it. */
export const API_URL = new URL('..', location.href);

// Two routers on one origin each keep their own key.
const SLOT = `cttm-key ${API_URL.pathname}`;

/** A browser that blocks storage throws at the first touch. The key then lasts until a reload. */
export function tabStorage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}

/** The key that the visitor entered with, if any. It ends with the tab. */
export const enteredKey = createStore(tabStorage()?.getItem(SLOT) ?? undefined);

export function keepKey(key: string | undefined): void {
  if (key === undefined) tabStorage()?.removeItem(SLOT);
  else tabStorage()?.setItem(SLOT, key);
  enteredKey.set(key);
}

/** Counts answers of 401. Each is a reason to ask again who is here. */
export const lapses = createStore(0);

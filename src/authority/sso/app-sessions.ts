import { digestOf } from '../../federation/text';
import { engineOf } from '../engine-of';
import { recordsOf } from './records';

/** How many requests under way are spared a second read. */
const REMEMBERED = 10_000;

/** Keeps an app's own sessions where all its processes find them. */
export interface AppSessions<S> {
  get(id: string): Promise<S | undefined>;
  set(id: string, session: S, ttlMs: number): Promise<void>;
  destroy(id: string): Promise<unknown>;
  /** Seldom reads or writes, and never brings back a session that has ended. */
  prolong(id: string, ttlMs: number): Promise<void>;
}

interface Kept<S> {
  session: S;
  until: number;
}

// Whoever reads the store learns no session's id.
const keyOf = (id: string): string => `session:${digestOf(id)}`;

export function appSessionsOf<S>(authority: object): AppSessions<S> {
  const records = recordsOf(engineOf(authority));
  /** Until when the sessions that were read last are kept. */
  const keptUntil = new Map<string, number>();

  async function read(id: string): Promise<Kept<S> | undefined> {
    const kept = await records.get<Kept<S>>(keyOf(id));
    keptUntil.delete(id);
    if (kept) keptUntil.set(id, kept.until);
    if (keptUntil.size > REMEMBERED) keptUntil.delete(keptUntil.keys().next().value as string);
    return kept;
  }

  async function prolong(id: string, ttlMs: number): Promise<void> {
    const until = Date.now() + ttlMs;
    const isDue = (known = 0): boolean => until - known > ttlMs / 20;
    const kept = isDue(keptUntil.get(id)) && (await read(id));
    if (kept && isDue(kept.until)) await records.replace(keyOf(id), { ...kept, until }, ttlMs);
  }

  return {
    get: async (id) => (await read(id))?.session,
    set(id, session, ttlMs) {
      keptUntil.delete(id);
      return records.set(keyOf(id), { session, until: Date.now() + ttlMs }, ttlMs);
    },
    destroy: (id) => records.take(keyOf(id)),
    prolong,
  };
}

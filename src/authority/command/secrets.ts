import { timingSafeEqual } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { HashedOperatorKey } from '../callers/credentials';
import type { Engine } from '../../engine/engine';
import { hashOf } from '../secrets';
import { unavailable } from '../../engine/unavailable';
import { randomSecret } from '../../base/random';

// Both are kept in the store itself, since Redis may forget, and outside the log, which tenants and exports read.
const OPERATOR_KEY_HASH = 'serve:operator-key';
const SESSION_SECRET = 'serve:session-secret';
const OPERATOR_KEY_PREFIX = 'cttmop_';
const FOR_EVER_MS = 1_000 * 365 * 24 * 3_600_000;
const POLL_MS = 500;

export interface KeySettings {
  /** Without it, one is made at the first start, and only its hash is stored. */
  operatorKey?: string;
  newOperatorKey?: boolean;
}

/** The same in every process: of several that start at once, one makes it. */
export async function sessionSecret({ store: { records } }: Engine): Promise<string> {
  await records.add(SESSION_SECRET, randomSecret(), FOR_EVER_MS);
  const secret = await records.get(SESSION_SECRET);
  if (secret === undefined) throw unavailable(undefined, 'The store has not kept the session secret. Try again.');
  return secret;
}

/** Follows the stored hash until `signal` ends it, since another process may replace or remove it. */
async function storedOperatorKey(engine: Engine, signal: AbortSignal): Promise<HashedOperatorKey> {
  async function read(): Promise<{ hash?: string; at: number }> {
    const at = performance.now();
    return { hash: await engine.store.records.get(OPERATOR_KEY_HASH), at };
  }
  let known = await read();
  void (async () => {
    while (await sleep(POLL_MS, true, { signal, ref: false }).catch(() => false)) {
      known = await read().catch((error: unknown) => {
        engine.events.report(unavailable(error));
        return known;
      });
    }
  })();

  return new HashedOperatorKey((token) => {
    const { hash, at } = known;
    if (hash === undefined || !token.startsWith(OPERATOR_KEY_PREFIX)) return false;
    if (!timingSafeEqual(Buffer.from(hashOf(token)), Buffer.from(hash))) return false;
    if (performance.now() - at < engine.settings.maxStalenessMs) return true;
    throw unavailable(undefined, 'The store cannot be reached, so this key cannot be confirmed. Try again shortly.');
  });
}

export async function operatorKeyFor(
  engine: Engine,
  { operatorKey, newOperatorKey }: KeySettings,
  show: (key: string) => void,
  signal: AbortSignal,
): Promise<string | HashedOperatorKey> {
  const { records } = engine.store;
  if (operatorKey !== undefined) {
    // Or the old key would go on working in other processes, and here again once the variable is unset.
    await records.take(OPERATOR_KEY_HASH);
    return operatorKey;
  }
  const key = OPERATOR_KEY_PREFIX + randomSecret();
  if (newOperatorKey) await records.set(OPERATOR_KEY_HASH, hashOf(key), FOR_EVER_MS);
  if (newOperatorKey || (await records.add(OPERATOR_KEY_HASH, hashOf(key), FOR_EVER_MS))) show(key);
  return storedOperatorKey(engine, signal);
}

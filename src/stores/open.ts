import { CttmError, quote } from '../base/errors';
import type { MongooseConnection, RedisClient } from './app-clients';
import { openMemoryStore } from './memory';
import type { Broker, BrokerListeners, Store } from './store';

/** The options of `openAuthority` that say where things are kept. */
export interface StoreOptions {
  /**
   * A folder, a `mongodb://` or `mongodb+srv://` URL, or the app's own mongoose connection. Without
   * it, the policy lasts as long as the process.
   */
  store?: string | MongooseConnection;
  /** A `redis://` or `rediss://` URL, or the app's own ioredis client. */
  redis?: string | RedisClient;
  /** What the names of MongoDB collections and Redis keys start with. Default: `cttm`. */
  prefix?: string;
}

export const STORE_OPTIONS = ['store', 'redis', 'prefix'] as const;

function readPrefix(prefix: unknown = 'cttm'): string {
  if (typeof prefix === 'string' && /^[a-z][\w-]{0,39}$/i.test(prefix)) return prefix;
  throw new CttmError(
    'invalid',
    `prefix must be a letter and up to 39 more letters, digits, _ or -, not ${quote(prefix)}.`,
  );
}

function isMongooseConnection(value: unknown): value is MongooseConnection {
  const connection = value as Partial<MongooseConnection> | null;
  return typeof connection?.getClient === 'function' && typeof connection.readyState === 'number';
}

/** A driver would take the rest of a password with a bare / or @ for a host, look it up, and quote it. */
function requirePlainUrl(url: string, option: string): void {
  if (/^[\w+]+:\/\/([^@/?#]*@)?[^@/?#\s]+(\/[^@?#]*)?(\?.*)?$/.test(url)) return;
  throw new CttmError(
    'invalid',
    `${option} is not a valid URL: give a host, and percent-encode any of : / ? # [ ] @ % in its password.`,
  );
}

function isRedisClient(value: unknown): value is RedisClient {
  const client = value as Partial<RedisClient> | null;
  return typeof client?.duplicate === 'function' && typeof client.status === 'string';
}

// Drivers are imported only here and only when asked for, so that an app loads none that it does not use.
// A refused value is never repeated, since it may hold a password.

export async function openStore({ store, prefix }: StoreOptions, onError: (error: unknown) => void): Promise<Store> {
  const ourPrefix = readPrefix(prefix);
  if (store === undefined) return openMemoryStore();
  if (typeof store === 'string' ? /^mongodb(\+srv)?:\/\//.test(store) : isMongooseConnection(store)) {
    if (typeof store === 'string') requirePlainUrl(store, 'store');
    const { openMongoStore } = await import('./mongo/store');
    return openMongoStore(store, ourPrefix, onError);
  }
  // A mistyped URL must not become a folder.
  if (typeof store !== 'string' || store.trim() === '' || /:\/\/|^\s*mongodb(\+srv)?:/i.test(store)) {
    throw new CttmError(
      'invalid',
      'store must be the path of a folder, a mongodb:// or mongodb+srv:// URL, or a mongoose connection such as mongoose.connection.',
    );
  }
  const { openEmbeddedStore } = await import('./embedded/store');
  return openEmbeddedStore(store, onError);
}

export async function openBroker(
  { redis, prefix }: StoreOptions,
  listeners: BrokerListeners,
): Promise<Broker | undefined> {
  if (redis === undefined) return undefined;
  if (typeof redis === 'string' ? !/^rediss?:\/\//.test(redis) : !isRedisClient(redis)) {
    throw new CttmError('invalid', 'redis must be a redis:// or rediss:// URL, or an ioredis client.');
  }
  if (typeof redis === 'string') requirePlainUrl(redis, 'redis');
  const { openRedisBroker } = await import('./redis/broker');
  return openRedisBroker(redis, readPrefix(prefix), listeners);
}

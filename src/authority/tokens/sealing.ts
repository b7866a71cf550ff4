import { seal, unseal } from '../../federation/secrets';
import type { Engine } from '../../engine/engine';
import { fromStore, unavailable } from '../../engine/unavailable';
import { randomSecret } from '../../base/random';

// A token is stored nowhere: it is its own content, sealed. Each day has a new secret, so an old backup forges
// nothing. Secrets are in the store itself, since Redis may forget, and a process reads each of them once.

export const TOKEN_PREFIX = 'cttmtoken_';

const SHAPE = new RegExp(`^${TOKEN_PREFIX}(\\d{1,8})_([\\w-]{40,4000})$`);
const DAY_MS = 24 * 3_600_000;
const PURPOSE = 'token';

const secrets = new WeakMap<Engine, Map<number, Promise<string>>>();

const today = ({ settings }: Engine): number => Math.floor(settings.now() / DAY_MS);

/** Of several processes that ask at once, one makes it. */
async function storedSecret({ store: { records } }: Engine, day: number): Promise<string> {
  const key = `tokens:secret:${day}`;
  await fromStore(() => records.add(key, randomSecret(), 3 * DAY_MS));
  const secret = await fromStore(() => records.get(key));
  if (secret === undefined) throw unavailable(undefined, 'The store has not kept the secret for tokens. Try again.');
  return secret;
}

function secretOf(engine: Engine, day: number): Promise<string> {
  const known = secrets.get(engine) ?? new Map<number, Promise<string>>();
  let secret = known.get(day);
  if (secret) return secret;
  for (const old of known.keys()) if (old < day - 2) known.delete(old);
  secrets.set(engine, known.set(day, (secret = storedSecret(engine, day))));
  secret.catch(() => known.delete(day));
  return secret;
}

export async function sealToken(engine: Engine, content: object): Promise<string> {
  const day = today(engine);
  const sealed = seal(JSON.stringify(content), await secretOf(engine, day), PURPOSE);
  return `${TOKEN_PREFIX}${day}_${Buffer.from(sealed, 'base64').toString('base64url')}`;
}

/** What was sealed, if a process on this store sealed it. It may have ended since. */
export async function unsealToken<T>(engine: Engine, token: unknown): Promise<T | undefined> {
  const [, day, sealed] = (typeof token === 'string' && SHAPE.exec(token)) || [];
  // A token outlasts midnight, and another process's clock may be ahead.
  if (sealed === undefined || !(Math.abs(Number(day) - today(engine)) <= 1)) return undefined;
  if (Buffer.from(sealed, 'base64url').toString('base64url') !== sealed) return undefined;
  const text = unseal(sealed, [await secretOf(engine, Number(day))], PURPOSE);
  return text === undefined ? undefined : (JSON.parse(text) as T);
}

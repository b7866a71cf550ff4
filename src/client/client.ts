import type { AuthorityEvents } from '../base/events';
import { readPassed } from '../authority/access/access';
import type { Passed } from '../policy/decisions/terms';
import { KEY_PREFIX } from '../authority/callers/credentials';
import type { PermissionName, UserName } from '../authority/name-types';
import { CttmError } from '../base/errors';
import { readTenantName } from '../policy/facts/names';
import { optional, readOptions, readWholeNumber } from '../base/values';
import { Remote } from './remote';
import { readBaseUrl } from './url';

export interface ClientOptions {
  /** Where `cttm serve`, or a `decisionRouter`, is reached. */
  url: string;
  /** A key whose user holds `tenant.check` at the app's tenant. */
  key: string;
  /** The app's tenant. With it, another tenant's permission is refused at set-up, or denied without asking. */
  tenant?: string;
  /** How long one call may take. Default: 2,000. */
  timeoutMs?: number;
}

type ClientEvent = 'decision' | 'error';

/** Asks a cttm service. It keeps no answer, and rejects with `unavailable` whenever it gets no clear one. */
export interface Client {
  /** Whether a user holds a permission. Unknown and malformed names are denied. */
  check<U extends string, P extends string>(
    user: UserName<U>,
    permission: PermissionName<P>,
    passed?: Passed,
  ): Promise<boolean>;
  on<E extends ClientEvent>(event: E, listener: (event: AuthorityEvents[E]) => unknown): Client;
  off<E extends ClientEvent>(event: E, listener: (event: AuthorityEvents[E]) => unknown): Client;
}

const LONGEST_TIMEOUT_MS = 600_000;

const remotes = new WeakMap<object, Remote>();

/** What stands behind a client; none for anything else. */
export function remoteOf(client: unknown): Remote | undefined {
  return remotes.get(client as object);
}

function readKey(key: unknown): string {
  // Checked here because fetch would quote a bad header in its error.
  if (typeof key === 'string' && /^[!-~]+$/.test(key)) return key;
  throw new CttmError('invalid', `key must be a key as it was issued (${KEY_PREFIX}…), with no space or line break.`);
}

function readTimeout(value: unknown): number {
  const timeoutMs = readWholeNumber(value, 'timeoutMs', 1) ?? 2_000;
  if (timeoutMs <= LONGEST_TIMEOUT_MS) return timeoutMs;
  throw new CttmError('limit', `timeoutMs may be at most ${LONGEST_TIMEOUT_MS}.`);
}

/**
 * Makes a client for an app that may not touch the store. It connects at the first question.
 * @example const guard = createGuard(createClient({ url, key, tenant: 'AVIS' }), { user });
 */
export function createClient(options: ClientOptions): Client {
  const given = readOptions(options, ['url', 'key', 'tenant', 'timeoutMs'], 'createClient');
  const remote = new Remote(
    { url: readBaseUrl(given.url, 'url'), timeoutMs: readTimeout(given.timeoutMs) },
    readKey(given.key),
    optional(given.tenant, readTenantName),
  );
  const client: Client = {
    async check(user, permission, options) {
      // Active roles that were silently dropped would allow too much.
      const passed = readPassed(readOptions(options, ['resource', 'context'], "a client's check"));
      return (await remote.decide({ user }, [permission], passed))[0] === true;
    },
    on: (event, listener) => {
      remote.events.on(event, listener);
      return client;
    },
    off: (event, listener) => {
      remote.events.off(event, listener);
      return client;
    },
  };
  remotes.set(client, remote);
  return client;
}

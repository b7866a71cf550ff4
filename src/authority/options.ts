import { type OperatorSsoOptions, readOperatorSso } from '../federation/operator';
import { readTrustType } from '../policy/facts/trusts';
import { CttmError, quote } from '../base/errors';
import type { TrustType } from '../policy/facts/facts';
import { optional, readList, readOptions, readWholeNumber } from '../base/values';
import type { EngineSettings } from '../engine/settings';
import { STORE_OPTIONS, type StoreOptions } from '../stores/open';
import type { Quotas } from '../policy/rules/safeguards';
import { DEFAULT_QUOTAS, readBounds } from './quotas';
import { Warnings } from './warnings';

export interface AuthorityOptions extends StoreOptions {
  /** The types of trust that are on. The choice is stored, so it holds for every process. */
  trustTypes?: readonly TrustType[];
  /** How long decisions go on without word from the store. Default: 15,000. */
  maxStalenessMs?: number;
  /**
   * Loads each tenant when it is first needed, and past `memoryMb` (default: 128) drops those least
   * recently used. Without it, and on a store in memory or at format 1, everything is held.
   */
  onDemand?: boolean | { memoryMb?: number };
  /** The clock for expiry, in milliseconds. Default: `Date.now`. */
  now?: () => number;
  /** Keys and allowed hosts for the tenants' sign-in. Plain SAML needs none. */
  sso?: OperatorSsoOptions;
  /** The most that each tenant's own admins and sign-ins may make. `Infinity` lifts one. */
  quotas?: Partial<Quotas>;
}

export type Settings = EngineSettings & Pick<AuthorityOptions, 'trustTypes'>;

function readClock(now: unknown): () => number {
  if (now === undefined) return () => Date.now();
  if (typeof now === 'function' && Number.isFinite(now())) return now as () => number;
  throw new CttmError('invalid', 'now must be a function that gives the time in milliseconds, as Date.now does.');
}

const DEFAULT_MEMORY_MB = 128;

function readRoom(onDemand: unknown): number | undefined {
  if (onDemand === undefined || onDemand === false) return undefined;
  if (onDemand !== true && (typeof onDemand !== 'object' || onDemand === null)) {
    throw new CttmError(
      'invalid',
      `onDemand must be true, false or such as { memoryMb: 256 }, not ${quote(onDemand)}.`,
    );
  }
  const { memoryMb = DEFAULT_MEMORY_MB } = readOptions(onDemand === true ? {} : onDemand, ['memoryMb'], 'onDemand');
  if (typeof memoryMb === 'number' && memoryMb > 0) return memoryMb * 1e6;
  throw new CttmError('invalid', `memoryMb must be a number of megabytes above 0, not ${quote(memoryMb)}.`);
}

export function readSettings(value: AuthorityOptions | undefined): Settings {
  const options = readOptions(
    value,
    [...STORE_OPTIONS, 'trustTypes', 'maxStalenessMs', 'onDemand', 'now', 'sso', 'quotas'],
    'openAuthority',
  );
  if ('store' in options && options.store === undefined) {
    new Warnings('CTTM_NO_STORE').give(
      'openAuthority was given "store: undefined", so the policy is in memory and is lost at exit. Is an environment variable not set? To mean memory, leave store out.',
    );
  }
  return {
    ...value,
    quotas: readBounds(options.quotas, DEFAULT_QUOTAS, 'quotas'),
    trustTypes: optional(options.trustTypes, (types) => readList(types, 'trustTypes', 100).map(readTrustType)),
    maxStalenessMs: readWholeNumber(options.maxStalenessMs, 'maxStalenessMs') ?? 15_000,
    roomBytes: readRoom(options.onDemand),
    now: readClock(options.now),
    sso: readOperatorSso(options.sso),
  };
}

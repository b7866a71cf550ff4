import { type OperatorSso, type OperatorSsoOptions, readOperatorSso } from '../federation/operator';
import { readTrustType } from '../policy/rules/changes';
import { CttmError } from '../base/errors';
import type { TrustType } from '../policy/facts/facts';
import { optional, readList, readOptions, readWholeNumber } from '../base/values';
import { STORE_OPTIONS, type StoreOptions } from '../stores/open';

export interface AuthorityOptions extends StoreOptions {
  /** The types of trust that are on. The choice is stored, so it holds for every process. */
  trustTypes?: readonly TrustType[];
  /** How long decisions go on without word from the store. Default: 15,000. */
  maxStalenessMs?: number;
  /** The clock for expiry, in milliseconds. Default: `Date.now`. */
  now?: () => number;
  /** Keys and allowed hosts for the tenants' sign-in. Plain SAML needs none. */
  sso?: OperatorSsoOptions;
}

export interface Settings extends AuthorityOptions {
  maxStalenessMs: number;
  now: () => number;
  sso: OperatorSso;
}

function readClock(now: unknown): () => number {
  if (now === undefined) return () => Date.now();
  if (typeof now === 'function' && Number.isFinite(now())) return now as () => number;
  throw new CttmError('invalid', 'now must be a function that gives the time in milliseconds, as Date.now does.');
}

export function readSettings(value: AuthorityOptions | undefined): Settings {
  const options = readOptions(value, [...STORE_OPTIONS, 'trustTypes', 'maxStalenessMs', 'now', 'sso'], 'openAuthority');
  return {
    ...value,
    trustTypes: optional(options.trustTypes, (types) => readList(types, 'trustTypes', 100).map(readTrustType)),
    maxStalenessMs: readWholeNumber(options.maxStalenessMs, 'maxStalenessMs') ?? 15_000,
    now: readClock(options.now),
    sso: readOperatorSso(options.sso),
  };
}

import type { OperatorSso } from '../federation/operator';
import type { Quotas } from '../policy/rules/safeguards';
import type { StoreOptions } from '../stores/open';

/** What an engine is opened with. The library has checked each value and filled in the defaults. */
export interface EngineSettings extends StoreOptions {
  /** How long decisions go on without word from the store. */
  maxStalenessMs: number;
  /** The memory for tenants that are loaded on demand. Without it, everything is held. */
  roomBytes: number | undefined;
  /** The clock for expiry. */
  now: () => number;
  /** The engine only carries these two, for the library's features. */
  quotas: Quotas;
  sso: OperatorSso;
}

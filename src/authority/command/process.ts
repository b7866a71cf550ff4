import type { Events } from '../../base/events';
import type { HashedOperatorKey } from '../callers/credentials';
import { engineOf } from '../engine-of';
import { type KeySettings, operatorKeyFor, sessionSecret } from './secrets';

/** What the command and `cttm serve` may ask of an authority, besides its public calls. */
export interface AuthorityProcess {
  events: Events;
  /** That of the policy in this process. */
  revision(): number;
  /** The time since the store last confirmed it. */
  stalenessMs(): number;
  /** Resolves once it is fit to decide on. */
  ready(): Promise<void>;
  sessionSecret(): Promise<string>;
  /** The key that the routers are to accept until `signal` ends. A new one is handed to `show`, and then forgotten. */
  operatorKey(
    settings: KeySettings,
    show: (key: string) => void,
    signal: AbortSignal,
  ): Promise<string | HashedOperatorKey>;
}

export function processOf(authority: object): AuthorityProcess {
  const engine = engineOf(authority);
  return {
    events: engine.events,
    revision: () => engine.revision,
    stalenessMs: () => engine.stalenessMs,
    ready: () => engine.ready(),
    sessionSecret: () => sessionSecret(engine),
    operatorKey: (settings, show, signal) => operatorKeyFor(engine, settings, show, signal),
  };
}

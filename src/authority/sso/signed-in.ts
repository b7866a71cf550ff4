import type { Engine } from '../../engine/engine';
import type { NameId } from '../../federation/identity';
import { type Caller, credentialOf } from '../../policy/decisions/callers';
import { isRegistered, type Session, signInOf, signInStands } from './sessions';

/** What the provider needs to end its own session. */
export interface ProviderSession {
  providerId: string;
  nameId: NameId;
  sessionIndex?: string;
  idToken?: string;
}

/** What we keep in the host's session, under `cttm`. */
export interface SignedIn extends Session {
  born: number;
  revision: number;
  logout?: ProviderSession;
}

function callerOf(engine: Engine, signedIn: SignedIn): Caller | undefined | Promise<Caller | undefined> {
  if (engine.revision < signedIn.revision || !signInStands(engine, signInOf(signedIn))) return undefined;
  const caller = { user: signedIn.user, born: signedIn.born };
  return engine.peek((view) => credentialOf(view, caller, engine.moment()) && caller);
}

async function callerFromStore(engine: Engine, signedIn: SignedIn): Promise<Caller | undefined> {
  if (engine.moment().hasPassed(signedIn.expiresAt)) return undefined;
  if (signedIn.epoch === undefined && !(await isRegistered(engine, signedIn))) return undefined;
  // Another process may have signed the user in a moment ago.
  if (!engine.isFresh || engine.revision < signedIn.revision) await engine.refresh();
  return callerOf(engine, signedIn);
}

/** The user whom the SSO router signed in, while that sign-in stands. It is a promise only if the store must be asked. */
export function callerOfSession(
  engine: Engine,
  signedIn: SignedIn | undefined,
): Caller | undefined | Promise<Caller | undefined> {
  if (!signedIn?.lease) return undefined;
  const isAtHand = signedIn.epoch !== undefined && engine.isFresh && engine.revision >= signedIn.revision;
  return isAtHand ? callerOf(engine, signedIn) : callerFromStore(engine, signedIn);
}

import { andThen, type Eventually } from '../../base/steps';
import type { Engine } from '../../engine/engine';
import type { Caller } from '../../policy/decisions/callers';
import { callerOfKey } from '../keys/keys';
import { callerOfSession } from '../sso/signed-in';
import { currentToken } from '../tokens/tokens';
import { callerOfApp, credentialAmong, type Credentials, isSealedToken } from './credentials';

/** Whose key this is, if it is a current one. */
export function keyHolder(engine: Engine, key: string): Eventually<Caller | undefined> {
  // Another process may have issued it a moment ago.
  const afterRefresh = (): Promise<Caller | undefined> => engine.refresh().then(() => callerOfKey(engine, key));
  return engine.isFresh ? andThen(callerOfKey(engine, key), (caller) => caller ?? afterRefresh()) : afterRefresh();
}

/** Whose key or token this is, if it is current. With `tenant`, only that tenant's token counts. */
export async function callerOfCredential(
  engine: Engine,
  credential: string | undefined,
  tenant?: string,
): Promise<Caller | undefined> {
  if (credential === undefined) return undefined;
  if (isSealedToken(credential)) return (await currentToken(engine, credential, tenant))?.holder;
  return keyHolder(engine, credential);
}

/** Who is asking: by a key, else by the app's own sign-in or the SSO session. A bad key is nobody, whatever else came with it. */
export function identify(engine: Engine, { tokens, appUser, signedIn }: Credentials): Eventually<Caller | undefined> {
  const key = credentialAmong(tokens);
  // A token counts only where one tenant is served, which is not known here.
  if (key !== undefined) return isSealedToken(key) ? undefined : keyHolder(engine, key);
  return appUser ? callerOfApp(appUser) : callerOfSession(engine, signedIn);
}

import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request } from 'express';
import type { Engine } from '../../src/engine/engine';
import { callerOfKey, KEY_PREFIX } from '../../src/authority/keys/keys';
import { TOKEN_PREFIX } from '../../src/authority/tokens/sealing';
import { currentToken } from '../../src/authority/tokens/tokens';
import type { Caller } from '../../src/policy/decisions/callers';
import { CttmError } from '../../src/base/errors';
import { callerOfSession } from '../sso/session';
import { andThen, type Eventually } from '../../src/base/steps';

/** An app's own sign-in: gives a user's full name, or `undefined` for nobody. */
export type UserOf = (req: Request) => string | undefined | null | Promise<string | undefined | null>;

const SHORTEST_OPERATOR_KEY = 8;

export function readUserOf(user: unknown): UserOf | undefined {
  if (user === undefined || typeof user === 'function') return user as UserOf | undefined;
  throw new CttmError('invalid', "user must be a function of the request, such as (req) => 'bob@UTSA'.");
}

export function readLoginUrl(loginUrl: unknown, option = 'loginUrl'): string | undefined {
  if (loginUrl === undefined || (typeof loginUrl === 'string' && loginUrl !== '')) return loginUrl;
  throw new CttmError('invalid', `${option} must be a path or a URL, such as '/sso'.`);
}

/** The tokens that a request carries in headers. */
export function tokensOf({ headers }: Request): string[] {
  const bearer = headers.authorization && /^Bearer +(\S+)$/i.exec(headers.authorization)?.[1];
  return [bearer, headers['x-auth-token']].filter((token) => typeof token === 'string' && token !== '') as string[];
}

/** What a request carries by HTTP Basic. */
export function basicOf({ headers }: Request): { name: string; password: string } | undefined {
  const pair = Buffer.from(/^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '', 'base64').toString();
  const colon = pair.indexOf(':');
  return colon < 0 ? undefined : { name: pair.slice(0, colon), password: pair.slice(colon + 1) };
}

/** A token of another shape is the host app's own. */
export function keyAmong(tokens: string[]): string | undefined {
  return tokens.find((token) => token.startsWith(KEY_PREFIX));
}

export const isSealedToken = (text: string): boolean => text.startsWith(TOKEN_PREFIX);

/** The first that is a key or a token of ours. */
export function credentialAmong(tokens: string[]): string | undefined {
  return tokens.find((token) => token.startsWith(KEY_PREFIX) || isSealedToken(token));
}

/** Stands in for an `operatorKey` of which only the hash is known, as in `cttm serve`. It is not public. */
export class HashedOperatorKey {
  constructor(readonly matches: (token: string) => boolean) {}
}

/** Tells, in constant time, whether a token is the operator's key. With no key, none is. */
export function operatorTest(operatorKey: unknown): (token: string) => boolean {
  if (operatorKey === undefined) return () => false;
  if (operatorKey instanceof HashedOperatorKey) return operatorKey.matches;
  if (typeof operatorKey !== 'string' || operatorKey.length < SHORTEST_OPERATOR_KEY || !/^[!-~]+$/.test(operatorKey)) {
    throw new CttmError(
      'invalid',
      `operatorKey must be at least ${SHORTEST_OPERATOR_KEY} ASCII characters with no space. Make one with: openssl rand -hex 32`,
    );
  }
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  const expected = digest(operatorKey);
  return (token) => timingSafeEqual(digest(token), expected);
}

export function callerOfToken(engine: Engine, key: string): Eventually<Caller | undefined> {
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
  return callerOfToken(engine, credential);
}

export function callerOfHost(req: Request, userOf: UserOf): Eventually<Caller | undefined> {
  return andThen(userOf(req), (user: unknown) => {
    if (!user) return undefined;
    if (typeof user === 'string') return { user };
    throw new TypeError("The user option must give a user's full name, such as 'bob@UTSA', or undefined.");
  });
}

/** Who is asking: by a key, else by the app's own sign-in or the SSO session. A bad key is nobody, whatever else came with it. */
export function identify(engine: Engine, req: Request, userOf: UserOf | undefined): Eventually<Caller | undefined> {
  const key = credentialAmong(tokensOf(req));
  // A token counts only where one tenant is served, which is not known here.
  if (key !== undefined) return isSealedToken(key) ? undefined : callerOfToken(engine, key);
  return userOf ? callerOfHost(req, userOf) : callerOfSession(engine, req);
}

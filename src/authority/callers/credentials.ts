import { createHash, timingSafeEqual } from 'node:crypto';
import { CttmError } from '../../base/errors';
import { andThen, type Eventually } from '../../base/steps';
import type { Caller } from '../../policy/decisions/callers';
import { KEY_PREFIX } from '../keys/keys';
import type { SignedIn } from '../sso/signed-in';
import { TOKEN_PREFIX } from '../tokens/sealing';

// What a request shows to say who sent it. Nothing here reads the policy, so the remote guard uses it too.

export { KEY_PREFIX };

const SHORTEST_OPERATOR_KEY = 8;

export interface Credentials {
  /** Those sent as bearer tokens: our keys and tokens, or the app's own. */
  tokens: string[];
  /** The Cookie header, where an app on the remote guard keeps its token. */
  cookies?: string;
  /** What the SSO router left in the app's session. */
  signedIn?: SignedIn;
  /** Asks the app's own sign-in, which takes the place of `signedIn`. */
  appUser?: () => unknown;
}

/** Nobody is known to have sent the request. */
export class Unauthenticated extends Error {
  readonly code = 'unauthenticated';
}

/** Filled in once a request's sender is known, so that the event of a later refusal can name them. */
export interface Known {
  user?: string;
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

export function callerOfApp(appUser: () => unknown): Eventually<Caller | undefined> {
  return andThen(appUser(), (user: unknown) => {
    if (!user) return undefined;
    if (typeof user === 'string') return { user };
    throw new TypeError("The user option must give a user's full name, such as 'bob@UTSA', or undefined.");
  });
}

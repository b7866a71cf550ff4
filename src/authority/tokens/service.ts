import type { Events } from '../../base/events';
import { engineOf } from '../engine-of';
import { signInOf } from '../sso/sessions';
import { callerOfSession, type SignedIn } from '../sso/signed-in';
import { clientNamed, type CodeTerms, issueCode, mustAsk, type OauthClient, redeemCode, type Redemption } from './apps';
import { revokeToken } from './revocation';
import { currentToken, draftToken, type Issued, issueToken } from './tokens';

export { challengeOf } from './apps';
export type { CodeTerms, Issued, OauthClient, Redemption };

/** Somebody who is signed in at the service, and whom an app wants to know. */
export interface Person {
  user: string;
  signInId: string;
  /** Whether they must agree first, because their organisation has not agreed for them. */
  mustBeAsked(tenant: string): Promise<boolean>;
  /** Gives none once they have had too many in a minute. */
  codeFor(tenant: string, terms: CodeTerms, hasAgreed: boolean): Promise<string | undefined>;
}

/** What the OAuth router may ask of an authority. */
export interface OauthService {
  events: Events;
  clientNamed(id: unknown): Promise<OauthClient | undefined>;
  /** The same, with all that any process has changed until now. */
  newestClientNamed(id: unknown): Promise<OauthClient | undefined>;
  personOf(signedIn: SignedIn | undefined): Promise<Person | undefined>;
  /** Trades a code for a token. One for a cookie at `renewableAt` is renewed there as it is used. */
  redeem(redemption: Redemption, renewableAt?: string): Promise<Issued | undefined>;
  /** Whose token this is, if it is a current one of the tenant. */
  userOf(token: string | undefined, tenant: string): Promise<string | undefined>;
  /** Whoever holds a token may end it. With `tenant`, only that tenant's token counts. */
  revoke(token: string, tenant?: string): Promise<void>;
}

export function oauthServiceOf(authority: object): OauthService {
  const engine = engineOf(authority);
  return {
    events: engine.events,
    clientNamed: (id) => clientNamed(engine, id),
    newestClientNamed: (id) => engine.refresh().then(() => clientNamed(engine, id)),
    async personOf(signedIn) {
      const caller = await callerOfSession(engine, signedIn);
      if (!caller || !signedIn) return undefined;
      const signIn = signInOf(signedIn);
      return {
        user: caller.user,
        signInId: signIn.id,
        mustBeAsked: (tenant) => mustAsk(engine, caller.user, tenant),
        async codeFor(tenant, terms, hasAgreed) {
          const token = await draftToken(engine, caller, { tenant, signIn, method: 'mapped' });
          return issueCode(engine, { ...token, hasAgreed }, terms);
        },
      };
    },
    async redeem(redemption, renewableAt) {
      const token = await redeemCode(engine, redemption);
      return token && issueToken(engine, { ...token, renewableAt });
    },
    userOf: async (token, tenant) => (await currentToken(engine, token, tenant))?.holder.user,
    async revoke(text, tenant) {
      const token = await currentToken(engine, text, tenant);
      if (token) await revokeToken(engine, token);
    },
  };
}

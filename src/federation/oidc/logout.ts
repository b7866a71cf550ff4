import { decodeJwt, type JWTPayload } from 'jose';
import * as client from 'openid-client';
import { cite, SignInFailure } from '../failure';
import type { Logout } from '../identity';
import { SSO_LIMITS } from '../limits';
import { requireSafePage, withProvider } from './discovery';
import type { OidcLink } from './link';

const LOGOUT_EVENT = 'http://schemas.openid.net/event/backchannel-logout';

/** Where a browser ends its session at the provider, if there is such a page. */
export async function endSessionUrl(link: OidcLink, state: string, idToken?: string): Promise<string | undefined> {
  if (link.oidc.endSession === false) return undefined;
  return withProvider(link, (provider) => {
    const page = provider.metadata.end_session_endpoint;
    if (!page) return undefined;
    requireSafePage('logout', page, link.operator);
    const parameters = {
      post_logout_redirect_uri: link.redirectUri,
      state,
      ...(idToken && { id_token_hint: idToken }),
    };
    return client.buildEndSessionUrl(provider.configuration(), parameters).href;
  });
}

const textIn = (claim: unknown): string | undefined => (typeof claim === 'string' && claim !== '' ? claim : undefined);

/** The age bounds how long the id of a used token must be remembered. */
function isCurrent({ iat, nbf = 0, exp = Infinity }: JWTPayload): boolean {
  const [now, skew] = [Date.now(), SSO_LIMITS.clockSkewMs];
  const age = now - Number(iat) * 1000;
  return age >= -skew && age < SSO_LIMITS.messageAgeMs && nbf * 1000 <= now + skew && exp * 1000 > now - skew;
}

/** By section 2.6 of OpenID Connect Back-Channel Logout 1.0. */
function logoutIn(claims: JWTPayload, issuer: string, clientId: string): Logout {
  if (claims.iss !== issuer) {
    throw new SignInFailure(
      'wrong_issuer',
      `The logout token is from ${cite(textIn(claims.iss))}, and not ${cite(issuer)}.`,
    );
  }
  if (![claims.aud].flat().includes(clientId)) {
    throw new SignInFailure('wrong_audience', `The logout token is not for the client ${cite(clientId)}.`);
  }
  if (!isCurrent(claims))
    throw new SignInFailure('clock', 'The logout token has expired, or is not yet valid. Check both clocks.');
  const event = (claims.events as Record<string, unknown> | null | undefined)?.[LOGOUT_EVENT];
  const [id, nameId, sid] = [claims.jti, claims.sub, claims.sid].map(textIn);
  // The event and the nonce tell it from an ID token, which has the same signer.
  if (typeof event !== 'object' || event === null || 'nonce' in claims || !id || !(nameId ?? sid)) {
    throw new SignInFailure(
      'malformed',
      'A logout token needs the logout event, a "jti", a "sub" or a "sid", and no "nonce".',
    );
  }
  return { id, nameId, sessionIndexes: sid ? [sid] : [] };
}

export async function verifyLogoutToken(link: OidcLink, token: unknown): Promise<Logout> {
  if (typeof token !== 'string' || token.length > SSO_LIMITS.logoutBytes) {
    throw new SignInFailure(
      'malformed',
      `The request holds no single logout_token of at most ${SSO_LIMITS.logoutBytes} bytes.`,
    );
  }
  return withProvider(link, async ({ metadata, keys }) => {
    // The claims go first, so that rubbish costs no fetch.
    const logout = logoutIn(decodeJwt(token), metadata.issuer, link.oidc.clientId);
    await keys.verify(token);
    return logout;
  });
}

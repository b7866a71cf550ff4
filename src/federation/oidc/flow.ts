import * as client from 'openid-client';
import { defined } from '../../base/values';
import { SignInFailure } from '../failure';
import { PERSISTENT, type Vouched } from '../identity';
import { SSO_LIMITS } from '../limits';
import { attributesOf } from './claims';
import { secretOf } from './client-auth';
import { type Provider, withProvider } from './discovery';
import type { OidcLink } from './link';
import { type Refusal, refusalIn, refusalOf, refusedFailure } from './refusals';
import { userInfoOf } from './user-info';

/** What ties a provider's answer to our request. */
interface Checks {
  verifier: string;
  nonce: string;
}

type Tokens = Awaited<ReturnType<typeof client.authorizationCodeGrant>>;

/** With `mustLogIn`, the provider is asked not to go by a session that it still has. */
export function authorizationRequest(
  link: OidcLink,
  state: string,
  mustLogIn: boolean,
): Promise<{ url: string; oidc: Checks }> {
  return withProvider(link, async (provider) => {
    const [verifier, nonce] = [client.randomPKCECodeVerifier(), client.randomNonce()];
    // Google has no prompt=login.
    const prompt = provider.metadata.issuer === 'https://accounts.google.com' ? 'select_account' : 'login';
    const url = client.buildAuthorizationUrl(provider.configuration(), {
      redirect_uri: link.redirectUri,
      scope: link.oidc.scopes.join(' '),
      code_challenge: await client.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
      state,
      nonce,
      ...(mustLogIn && { prompt }),
    });
    return { url: url.href, oidc: { verifier, nonce } };
  });
}

const refusesClient = ({ status, error }: Refusal): boolean =>
  status === 401 || error === 'invalid_client' || error === 'unauthorized_client';

async function tokensFor(
  link: OidcLink,
  provider: Provider,
  callback: URL,
  checks: client.AuthorizationCodeGrantChecks,
): Promise<Tokens> {
  const refusals: Refusal[] = [];
  for (const method of provider.methods) {
    const prefer = (): void => void (provider.methods = [...new Set([method, ...provider.methods])]);
    try {
      const tokens = await client.authorizationCodeGrant(provider.configuration(method), callback, checks);
      prefer();
      return tokens;
    } catch (error) {
      const refusal = await refusalIn(error, secretOf(link));
      if (!refusal) throw error;
      refusals.push(refusal);
      // The client got through, but the first try has used up the code. The next sign-in starts with this method.
      if (refusal.error === 'invalid_grant') prefer();
      if (!refusesClient(refusal) && refusal.error !== 'invalid_request') break;
    }
  }
  const ofClient = refusals.filter(refusesClient).map(({ words }) => words);
  if (ofClient.length === 0) throw refusedFailure(refusals[0] as Refusal);
  throw new SignInFailure(
    'client_secret',
    `The provider does not accept the client id and secret. It answered ${[...new Set(ofClient)].join(', and ')}. Enter them again, with a new secret if this one has expired.`,
  );
}

/** Trades the code in a callback's query for the person's claims. Only the ID token is kept. */
export function redeem(link: OidcLink, query: string, checks: Checks & { state: string }): Promise<Vouched> {
  return withProvider(link, async (provider) => {
    const callback = new URL(`${link.redirectUri}?${query}`);
    // Before the library, which would first complain of a missing `iss`.
    if (callback.searchParams.get('error')) throw refusedFailure(refusalOf(Object.fromEntries(callback.searchParams)));
    const tokens = await tokensFor(link, provider, callback, {
      pkceCodeVerifier: checks.verifier,
      expectedState: checks.state,
      expectedNonce: checks.nonce,
      idTokenExpected: true,
    });
    const [idToken, claims] = [tokens.id_token as string, tokens.claims() as client.IDToken];
    await provider.keys.verify(idToken);
    const more = await userInfoOf(link, provider, tokens.access_token, claims);
    return defined({
      nameId: { value: claims.sub, format: PERSISTENT },
      attributes: attributesOf({ ...more, ...claims }),
      sessionIndex: typeof claims.sid === 'string' ? claims.sid : undefined,
      idToken: idToken.length <= SSO_LIMITS.idTokenHint ? idToken : undefined,
    });
  });
}

import { SignInFailure } from '../../../federation/failure';
import type { Vouched } from '../../../federation/identity';
import { authorizationRequest, redeem } from '../../../federation/oidc/flow';
import type { OidcLink } from '../../../federation/oidc/link';
import { endSessionUrl, verifyLogoutToken } from '../../../federation/oidc/logout';
import type { Outgoing } from '../../../federation/saml/outgoing';
import { serviceUrls } from '../../../federation/urls';
import { type Answer, basisOf, type Pending, type Realm, takeLogout, takePending } from '../pending';
import type { ProviderSession } from '../signed-in';
import { noteTrade, requireNoTradeSince } from '../trial';
import type { AfterLogout } from './logout';
import { obeyLogout } from './provider-logout';
import type { Exchange, Site } from './site';

// This is loaded, with the libraries behind it, at the first OpenID Connect request.

/** A logout comes back to the redirect URI too, and this in its `state` tells it from a sign-in. */
const AFTER_LOGOUT = 'logout';

function linkOf({ engine, baseUrl }: Site, { tenant, sso }: Realm): OidcLink {
  const [{ oidc }, { redirectUri }] = [sso.settings, serviceUrls(baseUrl, tenant.name)];
  if (oidc) return { sso, oidc, redirectUri, operator: engine.settings.sso };
  throw new SignInFailure('settings_changed', 'An OpenID Connect message came, and this tenant signs in by SAML.');
}

export function signInRequest(
  exchange: Exchange,
  state: string,
  mustLogIn: boolean,
): Promise<{ url: string; oidc: Pending['oidc'] }> {
  return authorizationRequest(linkOf(exchange.site, exchange), state, mustLogIn);
}

export async function logoutRequest(
  site: Site,
  realm: Realm,
  id: string,
  { idToken }: ProviderSession,
): Promise<Outgoing | undefined> {
  const url = await endSessionUrl(linkOf(site, realm), AFTER_LOGOUT + id, idToken);
  return url === undefined ? undefined : { url };
}

/** Takes what the browser brings back from the provider: the answer to a sign-in, or else it is back from a logout. */
export async function takeCallback(
  exchange: Exchange,
  query: string,
  requireItsBrowser: (pending: Pending) => void,
): Promise<Answer | AfterLogout> {
  const { site } = exchange;
  const { state = '' } = Object.fromEntries(new URLSearchParams(query));
  // Some providers come back from a logout without the state.
  if (state.startsWith(AFTER_LOGOUT) || query === '') {
    const returnTo = await takeLogout(site.engine, exchange, state.slice(AFTER_LOGOUT.length));
    return { returnTo: returnTo ?? site.defaultReturnTo, isComplete: true };
  }
  const link = linkOf(site, exchange);
  const pending = await takePending(site.engine, exchange, state);
  const { returnTo, oidc } = pending;
  requireItsBrowser(pending);
  await requireNoTradeSince(site.engine, exchange.tenant, pending);
  const vouched = await redeem(link, query, { state, ...(oidc as NonNullable<typeof oidc>) });
  return { vouched, returnTo, basis: basisOf(exchange) };
}

export async function backChannelLogout(exchange: Exchange, token: unknown): Promise<void> {
  await obeyLogout(exchange, await verifyLogoutToken(linkOf(exchange.site, exchange), token));
}

export function trialRequest(site: Site, trial: Realm, state: string): Promise<{ url: string; oidc: Pending['oidc'] }> {
  return authorizationRequest(linkOf(site, trial), state, false);
}

export async function verifyTrial(
  site: Site,
  trial: Realm,
  query: string,
  sent: Parameters<typeof redeem>[2],
): Promise<Vouched> {
  await noteTrade(site.engine, trial);
  return redeem(linkOf(site, trial), query, sent);
}

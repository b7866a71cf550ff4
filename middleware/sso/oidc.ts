import type { Request } from 'express';
import { basisOf, type Pending, type Realm, takeLogout, takePending } from '../../src/authority/sso/pending';
import { noteTrade, requireNoTradeSince } from '../../src/authority/sso/trial';
import { SignInFailure } from '../../src/federation/failure';
import type { Vouched } from '../../src/federation/identity';
import { authorizationRequest, redeem } from '../../src/federation/oidc/flow';
import type { OidcLink } from '../../src/federation/oidc/link';
import { endSessionUrl, verifyLogoutToken } from '../../src/federation/oidc/logout';
import type { Outgoing } from '../../src/federation/saml/outgoing';
import { serviceUrls } from '../../src/federation/urls';
import { requireSameBrowser } from './browser';
import { finishSignIn } from './finish';
import { formOf } from './form';
import type { Site } from './options';
import { obeyLogout } from './provider-logout';
import { keepBrowsersSession } from './session';
import { queryOf, rawQueryOf, type TenantRequest } from './tenant-request';

// The router loads this, and the libraries behind it, at the first OpenID Connect request.

/** A logout comes back to the redirect URI too, and this in its `state` tells it from a sign-in. */
const AFTER_LOGOUT = 'logout';

function linkOf({ engine, baseUrl }: Site, { tenant, sso }: Realm): OidcLink {
  const [{ oidc }, { redirectUri }] = [sso.settings, serviceUrls(baseUrl, tenant.name)];
  if (oidc) return { sso, oidc, redirectUri, operator: engine.settings.sso };
  throw new SignInFailure('settings_changed', 'An OpenID Connect message came, and this tenant signs in by SAML.');
}

export function signInRequest(
  exchange: TenantRequest,
  state: string,
  mustLogIn: boolean,
): Promise<{ url: string; oidc: Pending['oidc'] }> {
  return authorizationRequest(linkOf(exchange.site, exchange), state, mustLogIn);
}

export async function logoutRequest(
  site: Site,
  realm: Realm,
  id: string,
  idToken?: string,
): Promise<Outgoing | undefined> {
  const url = await endSessionUrl(linkOf(site, realm), AFTER_LOGOUT + id, idToken);
  return url === undefined ? undefined : { url };
}

export async function takeCallback(exchange: TenantRequest): Promise<void> {
  const { site, req, res } = exchange;
  const { state = '' } = queryOf(req);
  // Some providers come back from a logout without the state.
  if (state.startsWith(AFTER_LOGOUT) || rawQueryOf(req) === '') {
    const returnTo = await takeLogout(site.engine, exchange, state.slice(AFTER_LOGOUT.length));
    return res.redirect(303, returnTo ?? site.defaultReturnTo);
  }
  const link = linkOf(site, exchange);
  const pending = await takePending(site.engine, exchange, state);
  const { browser, returnTo, oidc } = pending;
  exchange.returnTo = returnTo;
  requireSameBrowser(site, req, res, browser);
  await requireNoTradeSince(site.engine, exchange.tenant, pending);
  const vouched = await redeem(link, rawQueryOf(req), { state, ...(oidc as NonNullable<typeof oidc>) });
  await finishSignIn(exchange, { vouched, returnTo, basis: basisOf(exchange) });
}

/** The provider itself posts this, with no browser in between. */
export async function backChannelLogout(exchange: TenantRequest): Promise<void> {
  const { site, req, res } = exchange;
  keepBrowsersSession(req);
  const { logout_token: token } = await formOf(req, res);
  await obeyLogout(exchange, await verifyLogoutToken(linkOf(site, exchange), token));
  res.status(200).end();
}

export function trialRequest(site: Site, trial: Realm, state: string): Promise<{ url: string; oidc: Pending['oidc'] }> {
  return authorizationRequest(linkOf(site, trial), state, false);
}

export async function verifyTrial(
  site: Site,
  trial: Realm,
  req: Request,
  sent: Parameters<typeof redeem>[2],
): Promise<Vouched> {
  await noteTrade(site.engine, trial);
  return redeem(linkOf(site, trial), rawQueryOf(req), sent);
}

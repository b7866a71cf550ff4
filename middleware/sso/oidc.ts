import { basisOf, type Pending, takePending } from '../../src/authority/sso/pending';
import { SignInFailure } from '../../src/federation/failure';
import { authorizationRequest, type OidcLink, redeem } from '../../src/federation/oidc/flow';
import { requireSameBrowser } from './browser';
import { finishSignIn } from './finish';
import { queryOf, rawQueryOf, type TenantRequest } from './tenant-request';

// The router loads this, and the libraries behind it, at the first OpenID Connect request.

function linkOf({ site, sso, urls }: TenantRequest): OidcLink {
  const { oidc } = sso.settings;
  if (oidc) return { sso, oidc, redirectUri: urls.redirectUri, operator: site.engine.settings.sso };
  throw new SignInFailure('settings_changed', 'An OpenID Connect answer came, and this tenant signs in by SAML.');
}

export function signInRequest(exchange: TenantRequest, state: string): Promise<{ url: string; oidc: Pending['oidc'] }> {
  return authorizationRequest(linkOf(exchange), state);
}

export async function takeCallback(exchange: TenantRequest): Promise<void> {
  const { site, req, res } = exchange;
  const link = linkOf(exchange);
  const { state = '' } = queryOf(req);
  const { browser, returnTo, oidc } = await takePending(site.engine, exchange, state);
  exchange.returnTo = returnTo;
  requireSameBrowser(site, req, res, browser);
  const vouched = await redeem(link, rawQueryOf(req), { state, ...(oidc as NonNullable<typeof oidc>) });
  await finishSignIn(exchange, { vouched, returnTo, basis: basisOf(exchange) });
}

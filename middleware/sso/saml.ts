import { basisOf, keepAnswer, type Realm, takeLogout, takePending, useOnce } from '../../src/authority/sso/pending';
import { SignInFailure } from '../../src/federation/failure';
import type { Vouched } from '../../src/federation/identity';
import type { SamlLink } from '../../src/federation/saml/link';
import { type Incoming, readLogoutResponse, verifyLogoutRequest } from '../../src/federation/saml/logout';
import { logoutResponse, type Outgoing, signInRequest } from '../../src/federation/saml/outgoing';
import { verifyResponse } from '../../src/federation/saml/response';
import { serviceUrls } from '../../src/federation/urls';
import { formOf } from './form';
import { localPath } from '../../src/federation/local-path';
import { withCurrentMetadata } from './metadata';
import type { Site } from './options';
import { sendTo, showPartialSignOut } from './pages';
import { verifyWithPassport } from './passport';
import { obeyLogout } from './provider-logout';
import { keepBrowsersSession } from './session';
import { queryOf, rawQueryOf, type TenantRequest } from './tenant-request';

// The router loads this, and the libraries behind it, at the first SAML request.

export { logoutRequest, signInRequest } from '../../src/federation/saml/outgoing';

export function linkOf({ engine, baseUrl }: Site, { tenant, sso }: Realm): SamlLink {
  const provider = sso.settings.saml;
  if (provider) return { provider, urls: serviceUrls(baseUrl, tenant.name), keyPairs: engine.settings.sso.keyPair };
  throw new SignInFailure('settings_changed', 'A SAML message came, and this tenant signs in by OpenID Connect.');
}

/** The POST comes without our cookies, so it signs nobody in. It leads to a GET that has them. */
export async function consumeAssertion(exchange: TenantRequest): Promise<void> {
  const { site, req, res, tenant } = exchange;
  keepBrowsersSession(req);
  const form = await formOf(req, res);
  const { vouched, assertionId, requestId } = await withCurrentMetadata(exchange, () =>
    verifyResponse(linkOf(site, exchange), form.SAMLResponse, verifyWithPassport),
  );
  const link = linkOf(site, exchange);
  if (requestId === undefined && !link.provider.allowUnsolicited) {
    throw new SignInFailure(
      'unsolicited',
      `The sign-in started at the provider. Have its portal link to ${link.urls.loginUrl}, or turn on saml.allowUnsolicited.`,
    );
  }
  await useOnce(site.engine, exchange, assertionId);
  const { browser, returnTo } =
    requestId === undefined
      ? { browser: undefined, returnTo: localPath(form.RelayState) ?? site.defaultReturnTo }
      : await takePending(site.engine, exchange, requestId);
  const ticket = await keepAnswer(site.engine, exchange, { vouched, browser, returnTo, basis: basisOf(exchange) });
  res.redirect(303, `${site.basePath}/${tenant.name}/saml/finish?ticket=${ticket}`);
}

/** Takes the provider's request to end sessions, or its answer to ours. Neither needs a cookie. */
export async function singleLogout(exchange: TenantRequest): Promise<void> {
  const { site, req, res } = exchange;
  keepBrowsersSession(req);
  const incoming: Incoming =
    req.method === 'POST' ? { fields: await formOf(req, res) } : { fields: queryOf(req), query: rawQueryOf(req) };

  if (incoming.fields.SAMLResponse !== undefined) {
    const { requestId = '', isComplete } = readLogoutResponse(incoming);
    const returnTo = (await takeLogout(site.engine, exchange, requestId)) ?? site.defaultReturnTo;
    return isComplete ? res.redirect(303, returnTo) : showPartialSignOut(res, returnTo);
  }
  const request = await withCurrentMetadata(exchange, () => verifyLogoutRequest(linkOf(site, exchange), incoming));
  await obeyLogout(exchange, request);
  const link = linkOf(site, exchange);
  const endpoint = link.provider.logout;
  if (endpoint) sendTo(res, await logoutResponse(link, endpoint, request));
  else res.redirect(303, site.defaultReturnTo);
}

export function trialRequest(site: Site, trial: Realm, id: string): Promise<Outgoing> {
  return signInRequest(linkOf(site, trial), id, false, id);
}

export async function verifyTrial(site: Site, trial: Realm, response: unknown, id: string): Promise<Vouched> {
  const { vouched, assertionId, requestId } = await verifyResponse(linkOf(site, trial), response, verifyWithPassport);
  // Or it could be sent again, as a real sign-in that started at the provider.
  await useOnce(site.engine, trial, assertionId);
  if (requestId === id) return vouched;
  throw new SignInFailure('unknown_request', "The provider's answer is not to the request that this test sent.");
}

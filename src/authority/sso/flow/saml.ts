import { SignInFailure } from '../../../federation/failure';
import type { Vouched } from '../../../federation/identity';
import { localPath } from '../../../federation/local-path';
import type { SamlLink } from '../../../federation/saml/link';
import { type Incoming, readLogoutResponse, verifyLogoutRequest } from '../../../federation/saml/logout';
import * as outgoing from '../../../federation/saml/outgoing';
import type { Outgoing } from '../../../federation/saml/outgoing';
import { verifyWithPassport } from '../../../federation/saml/passport';
import { verifyResponse } from '../../../federation/saml/response';
import { serviceUrls } from '../../../federation/urls';
import { basisOf, keepAnswer, type Realm, takeLogout, takePending, useOnce } from '../pending';
import type { ProviderSession } from '../signed-in';
import type { AfterLogout } from './logout';
import { followMetadata, withCurrentMetadata } from './metadata';
import { obeyLogout } from './provider-logout';
import type { Exchange, Site } from './site';

// This is loaded, with the libraries behind it, at the first SAML request.

function linkOf({ engine, baseUrl }: Site, { tenant, sso }: Realm): SamlLink {
  const provider = sso.settings.saml;
  if (provider) return { provider, urls: serviceUrls(baseUrl, tenant.name), keyPairs: engine.settings.sso.keyPair };
  throw new SignInFailure('settings_changed', 'A SAML message came, and this tenant signs in by OpenID Connect.');
}

export async function signInRequest(exchange: Exchange, id: string, mustLogIn: boolean): Promise<Outgoing> {
  await followMetadata(exchange, 'routine');
  return outgoing.signInRequest(linkOf(exchange.site, exchange), id, mustLogIn);
}

/** Verifies the form that a provider posted, and gives a ticket for its answer. */
export async function consumeAssertion(exchange: Exchange, form: Record<string, unknown>): Promise<string> {
  const { site } = exchange;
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
  return keepAnswer(site.engine, exchange, { vouched, browser, returnTo, basis: basisOf(exchange) });
}

/** None if the provider takes no logouts. */
export async function logoutRequest(
  site: Site,
  realm: Realm,
  id: string,
  session: ProviderSession,
): Promise<Outgoing | undefined> {
  const endpoint = realm.sso.settings.saml?.logout;
  return endpoint && outgoing.logoutRequest(linkOf(site, realm), endpoint, id, session);
}

/** Takes the provider's request to end sessions, or its answer to ours. */
export async function singleLogout(exchange: Exchange, incoming: Incoming): Promise<AfterLogout> {
  const { site } = exchange;
  if (incoming.fields.SAMLResponse !== undefined) {
    const { requestId = '', isComplete } = readLogoutResponse(incoming);
    return { returnTo: (await takeLogout(site.engine, exchange, requestId)) ?? site.defaultReturnTo, isComplete };
  }
  const request = await withCurrentMetadata(exchange, () => verifyLogoutRequest(linkOf(site, exchange), incoming));
  await obeyLogout(exchange, request);
  const link = linkOf(site, exchange);
  const endpoint = link.provider.logout;
  if (endpoint) return { toProvider: await outgoing.logoutResponse(link, endpoint, request) };
  return { returnTo: site.defaultReturnTo, isComplete: true };
}

export function trialRequest(site: Site, trial: Realm, id: string): Promise<Outgoing> {
  return outgoing.signInRequest(linkOf(site, trial), id, false, id);
}

export async function verifyTrial(site: Site, trial: Realm, response: unknown, id: string): Promise<Vouched> {
  const { vouched, assertionId, requestId } = await verifyResponse(linkOf(site, trial), response, verifyWithPassport);
  // Or it could be sent again, as a real sign-in that started at the provider.
  await useOnce(site.engine, trial, assertionId);
  if (requestId === id) return vouched;
  throw new SignInFailure('unknown_request', "The provider's answer is not to the request that this test sent.");
}

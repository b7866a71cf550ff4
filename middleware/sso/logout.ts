import type { Request, Response } from 'express';
import { recordFailure } from '../../src/authority/sso/diagnostics';
import { keepLogout, type Realm } from '../../src/authority/sso/pending';
import { newToken } from '../../src/authority/sso/records';
import { realmOf } from '../../src/authority/sso/sign-in';
import { SignInFailure } from '../../src/federation/failure';
import type { Outgoing } from '../../src/federation/saml/outgoing';
import { providerIdOf } from '../../src/federation/settings';
import { tenantOf } from '../../src/policy/facts/names';
import { isSameOrigin } from '../http/forgery';
import { isUnavailable } from '../http/problems';
import type { SignedIn } from '../../src/authority/sso/signed-in';
import { markSignedOut } from './browser';
import { formOf } from './form';
import { localPath } from '../../src/federation/local-path';
import type { Site } from './options';
import { askToSignOut, sendTo, showPartialSignOut } from './pages';
import { endSession } from './session';
import { queryOf } from './tenant-request';

/** The request that ends the provider's own session, if it takes one. */
async function requestFor(
  site: Site,
  realm: Realm,
  id: string,
  session: NonNullable<SignedIn['logout']>,
): Promise<Outgoing | undefined> {
  const { saml } = realm.sso.settings;
  if (!saml) return (await import('./oidc')).logoutRequest(site, realm, id, session.idToken);
  if (!saml.logout) return undefined;
  const { linkOf, logoutRequest } = await import('./saml');
  return logoutRequest(linkOf(site, realm), saml.logout, id, session);
}

/** Ends the session here first, so that it is over whatever the provider then does. */
export async function signOut(site: Site, req: Request, res: Response): Promise<void> {
  const { engine } = site;
  const asked = localPath((await formOf(req, res)).returnTo ?? queryOf(req).returnTo);
  const isOurs = isSameOrigin(req) || req.get('Origin') === new URL(site.baseUrl).origin;
  if (!isOurs) return askToSignOut(site, res, 403, asked);
  const returnTo = asked ?? site.defaultReturnTo;

  const ended = await endSession(engine, req);
  if (ended) markSignedOut(site, req, res);
  const realm = ended && (await engine.peek((view) => realmOf(view, tenantOf(ended.user))));
  if (!realm || ended.logout?.providerId !== providerIdOf(realm.sso.settings) || realm.tenant.born > ended.born) {
    return res.redirect(303, returnTo);
  }
  const id = `_${newToken()}`;
  try {
    const request = await requestFor(site, realm, id, ended.logout);
    if (!request) return res.redirect(303, returnTo);
    await keepLogout(engine, realm, id, returnTo);
    sendTo(res, request);
  } catch (error) {
    if (error instanceof SignInFailure) await recordFailure(engine, realm.tenant, error);
    else if (!isUnavailable(error)) throw error;
    showPartialSignOut(res, returnTo);
  }
}

import type { Request, Response } from 'express';
import { keepLogout } from '../../src/authority/sso/pending';
import { newToken } from '../../src/authority/sso/records';
import { realmOf } from '../../src/authority/sso/sign-in';
import { providerIdOf } from '../../src/federation/settings';
import { tenantOf } from '../../src/policy/facts/names';
import { isSameOrigin } from '../forgery';
import { localPath } from './local-path';
import type { Site } from './options';
import { askToSignOut, sendTo } from './pages';
import { endSession } from './session';
import { formOf, queryOf } from './tenant-request';

/** Ends the session here first, so that it is over whatever the provider then does. */
export async function signOut(site: Site, req: Request, res: Response): Promise<void> {
  const { engine } = site;
  const asked = localPath((await formOf(req, res)).returnTo ?? queryOf(req).returnTo);
  const isOurs = isSameOrigin(req) || req.get('Origin') === new URL(site.baseUrl).origin;
  if (!isOurs) return askToSignOut(site, res, 403, asked);
  const returnTo = asked ?? site.defaultReturnTo;

  const ended = await endSession(engine, req);
  const realm = ended && realmOf(engine.view, tenantOf(ended.user));
  const endpoint = realm?.sso.settings.saml?.logout;
  if (!endpoint || ended?.logout?.providerId !== providerIdOf(realm.sso.settings) || realm.tenant.born > ended.born) {
    return res.redirect(303, returnTo);
  }
  const { linkOf, logoutRequest } = await import('./saml');
  const id = `_${newToken()}`;
  await keepLogout(engine, realm, id, returnTo);
  sendTo(res, await logoutRequest(linkOf(site, realm), endpoint, id, ended.logout));
}

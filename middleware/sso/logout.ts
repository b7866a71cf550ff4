import type { Request, Response } from 'express';
import type { SsoService } from '../../src/authority/sso/service';
import { localPath } from '../../src/federation/local-path';
import { isSameOrigin } from '../http/forgery';
import { formOf } from '../http/form';
import { queryOf, rawQueryOf } from '../http/query';
import { markSignedOut } from './browser';
import { afterLogout, askToSignOut } from './pages';
import { endSession, keepBrowsersSession } from './session';
import type { TenantRequest } from './tenant-request';

/** Ends the session here first, so that it is over whatever the provider then does. */
export async function signOut(sso: SsoService, req: Request, res: Response): Promise<void> {
  const asked = localPath((await formOf(req, res)).returnTo ?? queryOf(req).returnTo);
  const isOurs = isSameOrigin(req) || req.get('Origin') === new URL(sso.baseUrl).origin;
  if (!isOurs) return askToSignOut(sso, res, 403, asked);

  const ended = await endSession(sso, req);
  if (ended) markSignedOut(sso, req, res);
  afterLogout(res, await sso.signOutAtProvider(ended, asked ?? sso.defaultReturnTo));
}

/** Takes the provider's request to end sessions, or its answer to ours. Neither needs a cookie. */
export async function takeSamlLogout({ attempt, req, res }: TenantRequest): Promise<void> {
  keepBrowsersSession(req);
  const incoming =
    req.method === 'POST' ? { fields: await formOf(req, res) } : { fields: queryOf(req), query: rawQueryOf(req) };
  afterLogout(res, await attempt.takeSamlLogout(incoming));
}

/** The provider itself posts this, with no browser in between. */
export async function takeOidcLogout({ attempt, req, res }: TenantRequest): Promise<void> {
  keepBrowsersSession(req);
  await attempt.takeOidcLogout((await formOf(req, res)).logout_token);
  res.status(200).end();
}

import type { Answer } from '../../src/authority/sso/service';
import { localPath } from '../../src/federation/local-path';
import { formOf } from '../http/form';
import { queryOf, rawQueryOf } from '../http/query';
import { unmarkSignedOut } from './browser';
import { afterLogout, sendTo } from './pages';
import { probeCookie, requireCookiePossible } from './secure-cookie';
import { keepBrowsersSession, requireSession, startSession } from './session';
import type { TenantRequest } from './tenant-request';

export async function startSignIn({ sso, attempt, req, res }: TenantRequest): Promise<void> {
  requireSession(req);
  attempt.returnTo = localPath(queryOf(req).returnTo) ?? sso.defaultReturnTo;
  requireCookiePossible(req);
  sendTo(res, await attempt.start(attempt.returnTo));
}

async function finishSignIn(request: TenantRequest, answer: Answer): Promise<void> {
  const { sso, attempt, req, res } = request;
  requireSession(req);
  if (await probeCookie(request, answer)) return;
  await attempt.admit(answer, (signedIn) => startSession(sso, req, signedIn));
  unmarkSignedOut(sso, req, res);
  res.redirect(302, answer.returnTo);
}

/** The POST comes without our cookies, so it signs nobody in. It leads to a GET that has them. */
export async function takeSamlResponse({ sso, attempt, req, res }: TenantRequest): Promise<void> {
  keepBrowsersSession(req);
  const ticket = await attempt.takeSamlResponse(await formOf(req, res));
  res.redirect(303, `${sso.basePath}/${attempt.tenant}/saml/finish?ticket=${ticket}`);
}

export async function redeemTicket(request: TenantRequest): Promise<void> {
  await finishSignIn(request, await request.attempt.redeemTicket(queryOf(request.req).ticket ?? ''));
}

export async function takeOidcCallback(request: TenantRequest): Promise<void> {
  const came = await request.attempt.takeOidcCallback(rawQueryOf(request.req));
  return 'vouched' in came ? finishSignIn(request, came) : afterLogout(request.res, came);
}

import type { Request, RequestHandler, Response } from 'express';
import type { DecisionService } from '../../src/authority/decisions/service';
import { APP_PATH, type AppAddress, tokenInCookie } from '../../src/client/app-address';
import { fullName, readName, readTenantName } from '../../src/policy/facts/names';
import { tokensOf } from '../http/callers';
import { AUTHZEN, exchange, sendText } from '../http/exchange';
import { isBrowser, turnAway } from '../guard/answers';
import { setTokenCookie } from '../oauth/app-cookies';
import { returnPath } from '../oauth/return-path';
import { markup, sendPage } from '../http/page';
import { pathWith } from '../http/query';
import { identityHeaders } from './headers';
import { forbid } from './no-access';
import { proxiedApp } from './proxied-app';
import { proxiedPath } from './proxied-path';

/** nginx fails on a redirect, so this is a 401 that leads on by itself. nginx can read its `Location`. */
function askToSignIn(req: Request, res: Response, app: AppAddress | undefined, path: string | undefined): void {
  if (!app || !isBrowser(req)) {
    return turnAway(req, res, { code: 'unauthenticated', message: 'Send a current key, or a token for this tenant.' });
  }
  // The browser shows this page at the address that it asked for, so it can tell that where the proxy has not.
  const returnTo = path === undefined ? 'referrer' : returnPath(path);
  const login = app.origin + pathWith(`${APP_PATH}/login`, returnTo);
  res.set({ 'WWW-Authenticate': 'Bearer', 'Cache-Control': 'no-store', Location: login, Refresh: `0; url=${login}` });
  sendPage(res.set('Referrer-Policy', 'same-origin'), 401, 'Please sign in', markup`<a href="${login}">Sign in</a>`);
}

/**
 * Answers a proxy that asks whether to let a request through, at `/tenants/:tenant/auth/:permission` and below.
 * Only that path says what is needed: a client can choose all that follows it, and most headers.
 */
export function forwardAuth(service: DecisionService): RequestHandler {
  return exchange(service.events, AUTHZEN, async (req, res) => {
    const tenant = readTenantName(req.params.tenant);
    const permission = readName(fullName('permission', String(req.params.permission), tenant), ['permission']);
    const path = proxiedPath(req);
    const owner = await service.clientNamed(tenant);
    const app = proxiedApp(owner, req);
    const cookie = app && { token: tokenInCookie(app, req.headers.cookie), origin: app.origin };
    // The rest of the path is the app's, and may hold its secrets.
    const where = { method: req.method, path: req.baseUrl };
    const verdict = await service.judgeProxied({ tenant, permission, tokens: tokensOf(req), cookie, where });
    if (verdict.outcome === 'unauthenticated') return askToSignIn(req, res, app, path);
    if (verdict.outcome !== 'allowed') return forbid(req, res, verdict.message, verdict.userInCookie);

    if (app && verdict.newCookie) setTokenCookie(res, app, verdict.newCookie);
    sendText(res.set(identityHeaders(verdict.user, owner?.name ?? tenant, verdict.roles)), 200, '');
  });
}

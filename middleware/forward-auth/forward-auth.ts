import type { Request, RequestHandler, Response } from 'express';
import type { Engine } from '../../src/engine/engine';
import { clientNamed } from '../../src/authority/tokens/apps';
import { rolesAt } from '../../src/authority/tokens/keystone';
import { renewToken } from '../../src/authority/tokens/renewal';
import { currentToken, type Token } from '../../src/authority/tokens/tokens';
import { APP_PATH, type AppAddress, tokenInCookie } from '../../src/client/app-address';
import type { Caller } from '../../src/policy/decisions/callers';
import { fullName, readName, readTenantName } from '../../src/policy/facts/names';
import { callerOfCredential } from '../../src/authority/callers/identify';
import { credentialAmong } from '../../src/authority/callers/credentials';
import { tokensOf } from '../http/callers';
import { AUTHZEN, exchange, sendText } from '../decisions/exchange';
import { isBrowser, turnAway } from '../guard/answers';
import { setTokenCookie } from '../oauth/app-cookies';
import { returnPath } from '../oauth/return-path';
import { markup, sendPage } from '../sso/page';
import { pathWith } from '../sso/tenant-request';
import { identityHeaders } from './headers';
import { forbid } from './no-access';
import { proxiedApp } from './proxied-app';
import { proxiedPath } from './proxied-path';

/** A bad key or token in a header is nobody, whatever cookie came with it. */
async function callerAt(
  engine: Engine,
  req: Request,
  tenant: string,
  app?: AppAddress,
): Promise<{ caller?: Caller; inCookie?: Token }> {
  const credential = credentialAmong(tokensOf(req));
  if (credential !== undefined) return { caller: await callerOfCredential(engine, credential, tenant) };
  const inCookie = app && (await currentToken(engine, tokenInCookie(app, req.headers.cookie), tenant));
  return { caller: inCookie?.holder, inCookie };
}

/** The old cookie is still good, so a failure here turns nobody away. */
async function renewCookie(engine: Engine, res: Response, app: AppAddress, token: Token): Promise<void> {
  const renewed = await renewToken(engine, token, app.origin).catch(engine.events.report);
  if (renewed) setTokenCookie(res, app, renewed);
}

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
export function forwardAuth(engine: Engine, listedRoles: string[]): RequestHandler {
  return exchange(engine, AUTHZEN, async (req, res) => {
    const tenant = readTenantName(req.params.tenant);
    const permission = readName(fullName('permission', String(req.params.permission), tenant), ['permission']);
    const path = proxiedPath(req);
    const owner = await clientNamed(engine, tenant);
    const app = proxiedApp(owner, req);
    const { caller, inCookie } = await callerAt(engine, req, tenant, app);
    const allowed = caller !== undefined && (await engine.decide(caller, permission));
    // The rest of the path is the app's, and may hold its secrets.
    const where = { method: req.method, path: req.baseUrl };
    engine.events.emit('decision', { user: caller?.user, permissions: [permission], allowed, ...where });
    if (!caller) return askToSignIn(req, res, app, path);
    if (!allowed) return forbid(req, res, `This needs ${permission}.`, inCookie?.holder.user);

    const roles = listedRoles.length > 0 ? await rolesAt(engine, caller, tenant, listedRoles) : [];
    if (app && inCookie) await renewCookie(engine, res, app, inCookie);
    sendText(res.set(identityHeaders(caller.user, owner?.name ?? tenant, roles)), 200, '');
  });
}

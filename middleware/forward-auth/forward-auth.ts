import type { Request, RequestHandler, Response } from 'express';
import type { Engine } from '../../src/authority/engine';
import { clientNamed } from '../../src/authority/tokens/apps';
import { rolesAt } from '../../src/authority/tokens/keystone';
import { currentToken } from '../../src/authority/tokens/tokens';
import { APP_PATH, type AppAddress, tokenInCookie } from '../../src/client/app-address';
import type { Caller } from '../../src/policy/decisions/callers';
import { fullName, readName, readTenantName } from '../../src/policy/facts/names';
import { callerOfCredential, credentialAmong, tokensOf } from '../callers';
import { AUTHZEN, exchange, sendText } from '../decisions/exchange';
import { isBrowser, turnAway } from '../guard/answers';
import { localPath } from '../sso/local-path';
import { markup, sendPage } from '../sso/page';
import { pathWith } from '../sso/tenant-request';
import { identityHeaders } from './headers';
import { proxiedApp } from './proxied-app';

/** A bad key or token in a header is nobody, whatever cookie came with it. */
async function callerAt(engine: Engine, req: Request, tenant: string, app?: AppAddress): Promise<Caller | undefined> {
  const credential = credentialAmong(tokensOf(req));
  if (credential !== undefined) return callerOfCredential(engine, credential, tenant);
  return app && (await currentToken(engine, tokenInCookie(app, req.headers.cookie), tenant))?.holder;
}

/** nginx fails on a redirect, so this is a 401 that leads on by itself. nginx can read its `Location`. */
function askToSignIn(req: Request, res: Response, app: AppAddress | undefined): void {
  if (!app || !isBrowser(req)) {
    return turnAway(req, res, { code: 'unauthenticated', message: 'Send a current key, or a token for this tenant.' });
  }
  // Envoy puts the client's path after ours, and the others send it in a header.
  const returnTo = localPath(req.get('X-Forwarded-Uri') ?? req.url);
  const login = app.origin + pathWith(`${APP_PATH}/login`, returnTo);
  res.set({ 'WWW-Authenticate': 'Bearer', 'Cache-Control': 'no-store', Location: login, Refresh: `0; url=${login}` });
  sendPage(res, 401, 'Please sign in', markup`<a href="${login}">Sign in</a>`);
}

/**
 * Answers a proxy that asks whether to let a request through, at `/tenants/:tenant/auth/:permission` and below.
 * Only that path says what is needed: a client can choose all that follows it, and most headers.
 */
export function forwardAuth(engine: Engine, listedRoles: string[]): RequestHandler {
  return exchange(engine, AUTHZEN, async (req, res) => {
    const tenant = readTenantName(req.params.tenant);
    const permission = readName(fullName('permission', String(req.params.permission), tenant), ['permission']);
    const owner = await clientNamed(engine, tenant);
    const app = proxiedApp(owner, req);
    const caller = await callerAt(engine, req, tenant, app);
    const allowed = caller !== undefined && (await engine.decide(caller, permission));
    // The rest of the path is the app's, and may hold its secrets.
    const where = { method: req.method, path: req.baseUrl };
    engine.events.emit('decision', { user: caller?.user, permissions: [permission], allowed, ...where });
    if (!caller) return askToSignIn(req, res, app);
    if (!allowed) return turnAway(req, res, { code: 'forbidden', message: `This needs ${permission}.` });

    const roles = listedRoles.length > 0 ? await rolesAt(engine, caller, tenant, listedRoles) : [];
    sendText(res.set(identityHeaders(caller.user, owner?.name ?? tenant, roles)), 200, '');
  });
}

import { hash } from 'node:crypto';
import { type CookieOptions, type Request, type Response, Router } from 'express';
import { challengeOf, type Redemption } from '../../src/authority/tokens/apps';
import {
  type AppAddress,
  callbackOf,
  cookieName,
  cookiesIn,
  isSecure,
  tokenInCookie,
} from '../../src/client/app-address';
import { localPath } from '../sso/local-path';
import { queryOf } from '../sso/tenant-request';
import { randomSecret } from '../../src/base/random';
import { askToLeave, pageHandler, showNotSignedIn } from './pages';

// The app's half of the code flow. Browsers reach these routes on the app's own host, so the cookies are the app's.

/** How the routes reach the service: within it, for an app behind a proxy, or else over HTTP. */
export interface AppLink {
  /** Where browsers reach the service. */
  serviceUrl: string;
  appOf(req: Request): Promise<AppAddress> | AppAddress;
  redeem(redemption: Redemption): Promise<{ token: string; lastsMs: number } | undefined>;
  revoke(token: string, tenant: string): Promise<void>;
}

const LOGIN_MS = 15 * 60_000;
/** Each unfinished sign-in has a cookie, so that two tabs never write over each other. Proxies bound their total size. */
const MOST_LOGINS = 4;
const LONGEST_RETURN = 1_000;

const optionsFor = (app: AppAddress): CookieOptions => ({
  httpOnly: true,
  sameSite: 'lax',
  path: '/',
  secure: isSecure(app),
});

const stateOf = (verifier: string): string => hash('sha256', `state ${verifier}`).slice(0, 32);
const loginCookie = (app: AppAddress, state = ''): string => `${cookieName(app, 'login')}.${state}`;

function login({ serviceUrl }: AppLink, app: AppAddress, req: Request, res: Response): void {
  const verifier = randomSecret();
  const asked = Buffer.from(localPath(queryOf(req).returnTo) ?? '/');
  const returnTo = asked.length > LONGEST_RETURN ? '' : asked.toString('base64url');
  const unfinished = cookiesIn(req.headers.cookie).filter(
    ([name]) => name.startsWith(loginCookie(app)) && /^[\w.-]+$/.test(name),
  );
  for (const [name] of unfinished.slice(0, 1 - MOST_LOGINS)) res.clearCookie(name, optionsFor(app));
  const state = stateOf(verifier);
  res.cookie(loginCookie(app, state), `${verifier}.${returnTo}`, { ...optionsFor(app), maxAge: LOGIN_MS });
  const query = new URLSearchParams({
    response_type: 'code',
    client_id: app.tenant,
    redirect_uri: callbackOf(app),
    state,
    code_challenge: challengeOf(verifier),
    code_challenge_method: 'S256',
  });
  res.redirect(302, `${serviceUrl}/oauth/authorize?${query}`);
}

async function callback(link: AppLink, app: AppAddress, req: Request, res: Response): Promise<void> {
  const { state, code, error } = queryOf(req);
  const kept = cookiesIn(req.headers.cookie).find(([name]) => name === loginCookie(app, state));
  const [verifier = '', returnTo = ''] = kept?.[1].split('.') ?? [];
  if (!kept || stateOf(verifier) !== state) {
    return showNotSignedIn(res, 400, 'Please start and finish signing in with the same browser, and allow cookies.');
  }
  res.clearCookie(kept[0], optionsFor(app));
  if (error === 'access_denied') return showNotSignedIn(res, 403, 'This app was not told who you are.');
  const issued = code && (await link.redeem({ code, verifier, tenant: app.tenant, redirectUri: callbackOf(app) }));
  if (!issued) return showNotSignedIn(res, 400, 'This sign-in took too long, or was used already.');
  res.cookie(cookieName(app, 'token'), issued.token, { ...optionsFor(app), maxAge: issued.lastsMs });
  res.redirect(302, app.origin + (localPath(Buffer.from(returnTo, 'base64url').toString()) ?? '/'));
}

/** The service's own sign-in would let the browser straight back in, so the person is then asked to end that too. */
async function logout(link: AppLink, app: AppAddress, req: Request, res: Response): Promise<void> {
  const site = req.get('Sec-Fetch-Site');
  const isOurs = site === undefined ? (req.get('Origin') ?? app.origin) === app.origin : site === 'same-origin';
  if (!isOurs) return askToLeave(res, 403);
  const token = tokenInCookie(app, req.headers.cookie);
  if (token) await link.revoke(token, app.tenant);
  res.clearCookie(cookieName(app, 'token'), optionsFor(app));
  res.redirect(303, `${link.serviceUrl}/oauth/logout`);
}

export function appRoutes(link: AppLink): Router {
  const route = (step: typeof callback | typeof login): ReturnType<typeof pageHandler> =>
    pageHandler(async (req, res) => step(link, await link.appOf(req), req, res));
  const confirmLogout = pageHandler((_req, res) => askToLeave(res, 200));
  return Router({ mergeParams: true })
    .get('/login', route(login))
    .get('/callback', route(callback))
    .get('/logout', confirmLogout)
    .post('/logout', route(logout));
}

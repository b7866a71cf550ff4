import { type Request, type Response, Router } from 'express';
import { challengeOf, type Issued, type Redemption } from '../../src/authority/tokens/service';
import { randomSecret } from '../../src/base/random';
import { type AppAddress, callbackOf, tokenInCookie } from '../../src/client/app-address';
import { queryOf } from '../http/query';
import { clearTokenCookie, keepLogin, setTokenCookie, takeLogin } from './app-cookies';
import { askToLeave, pageHandler, showNotSignedIn } from './pages';
import { returnPath } from './return-path';

// The app's half of the code flow. Browsers reach these routes on the app's own host, so the cookies are the app's.

/** How the routes reach the service: within it, for an app behind a proxy, or else over HTTP. */
export interface AppLink {
  /** Where browsers reach the service. */
  serviceUrl: string;
  appOf(req: Request): Promise<AppAddress> | AppAddress;
  redeem(redemption: Redemption): Promise<Issued | undefined>;
  revoke(token: string, tenant: string): Promise<void>;
}

/** For a proxy whose word on the path was lost on its way to the service. */
function referringPath(app: AppAddress, req: Request): string | undefined {
  const referrer = req.get('Referer');
  return referrer?.startsWith(`${app.origin}/`) ? referrer.slice(app.origin.length) : undefined;
}

function login({ serviceUrl }: AppLink, app: AppAddress, req: Request, res: Response): void {
  const verifier = randomSecret();
  const { returnTo: asked } = queryOf(req);
  const returnTo = returnPath(asked === 'referrer' ? referringPath(app, req) : asked) ?? '/';
  const state = keepLogin(req, res, app, { verifier, returnTo });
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
  const started = takeLogin(req, res, app, state);
  if (!started) {
    // Back has led into a finished sign-in. Its code is left alone, and the app judges the token that is there.
    if (tokenInCookie(app, req.headers.cookie)) return res.redirect(302, `${app.origin}/`);
    return showNotSignedIn(res, 400, 'Please start and finish signing in with the same browser, and allow cookies.');
  }
  const { verifier, returnTo } = started;
  if (error === 'access_denied') return showNotSignedIn(res, 403, 'This app was not told who you are.');
  const issued = code && (await link.redeem({ code, verifier, tenant: app.tenant, redirectUri: callbackOf(app) }));
  if (!issued) return showNotSignedIn(res, 400, 'This sign-in took too long, or was used already.');
  setTokenCookie(res, app, issued);
  res.redirect(302, app.origin + returnTo);
}

/** The service's own sign-in would let the browser straight back in, so the person is then asked to end that too. */
async function logout(link: AppLink, app: AppAddress, req: Request, res: Response): Promise<void> {
  const site = req.get('Sec-Fetch-Site');
  const isOurs = site === undefined ? (req.get('Origin') ?? app.origin) === app.origin : site === 'same-origin';
  if (!isOurs) return askToLeave(res, 403);
  const token = tokenInCookie(app, req.headers.cookie);
  if (token) await link.revoke(token, app.tenant);
  clearTokenCookie(res, app);
  const wayBack = new URLSearchParams({ client_id: app.tenant, redirect_uri: callbackOf(app) });
  res.redirect(303, `${link.serviceUrl}/oauth/logout${queryOf(req).then === 'login' ? `?${wayBack}` : ''}`);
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

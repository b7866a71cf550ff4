import type { Request, RequestHandler, Response } from 'express';
import type { OauthService } from '../../src/authority/tokens/service';
import { APP_PATH, tokenInCookie } from '../../src/client/app-address';
import { isBrowser, turnAway } from '../guard/answers';
import { markup, sendPage } from '../http/page';
import { handler } from '../http/page-handler';
import { proxiedApp } from './proxied-app';

/** `signedIn` is the user in the app's cookie, who can make way for another. */
export function forbid(req: Request, res: Response, message: string, signedIn: string | undefined): void {
  if (signedIn === undefined || !isBrowser(req)) return turnAway(req, res, { code: 'forbidden', message });
  const body = markup`<p>You are signed in as:</p>
<code><bdi>${signedIn}</bdi></code>
<p>This account does not have access to this page. An admin of your organisation can find out why.</p>
<form method="post" action="${APP_PATH}/logout?then=login"><button>Use another account</button></form>`;
  sendPage(res.set('Cache-Control', 'no-store'), 403, 'No access', body);
}

/** nginx drops the body of forward auth's 403, and fetches it from here. */
export function noAccess(oauth: OauthService): RequestHandler {
  return handler(async (req, res) => {
    const app = proxiedApp(await oauth.clientNamed(req.params.tenant), req);
    const user = app && (await oauth.userOf(tokenInCookie(app, req.headers.cookie), app.tenant));
    forbid(req, res, 'This request is not allowed.', user);
  });
}

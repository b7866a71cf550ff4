import type { Request, RequestHandler, Response } from 'express';
import { APP_PATH, type AppAddress } from '../../src/client/app-address';
import { CttmError } from '../../src/base/errors';
import { tenantOf } from '../../src/policy/facts/names';
import { markup, sendPage } from '../http/page';
import { handler } from '../http/page-handler';

/** A route for a person, to whom a refusal is shown as a page. No other site may frame it. */
export function pageHandler(handle: (req: Request, res: Response) => Promise<void> | void): RequestHandler {
  return handler(async (req, res) => {
    res.set('X-Frame-Options', 'DENY');
    try {
      await handle(req, res);
    } catch (error) {
      if (!(error instanceof CttmError) || error.code === 'unavailable') throw error;
      sendPage(res, error.status, 'This sign-in cannot go on', markup`<p role="alert">${error.message}</p>`);
    }
  });
}

interface Question {
  user: string;
  tenant: string;
  host: string;
  action: string;
  proof: string;
}

export function askForConsent(res: Response, { user, tenant, host, action, proof }: Question): void {
  const form = markup`<p>An app of <b>${tenant}</b> at <b>${host}</b> wants to know who you are. It will be told this name:</p>
<code><bdi>${user}</bdi></code>
<p>It can then act for you at ${tenant}, and nowhere else. Your organisation, ${tenantOf(user)}, has not agreed to this for you.</p>
<form method="post" action="${action}"><input type="hidden" name="proof" value="${proof}">
<button name="answer" value="allow">Tell ${tenant} who I am</button>
<button name="answer" value="deny" class="plain">Cancel</button></form>`;
  sendPage(res, 200, `Continue to ${tenant}?`, form);
}

export function showNotSignedIn(res: Response, status: number, reason: string): void {
  sendPage(res, status, 'You are not signed in', markup`<p>${reason}</p><a href="${APP_PATH}/login">Try again</a>`);
}

export function askToLeave(res: Response, status: number): void {
  const form = markup`<p>Do you want to sign out of this app?</p>
<form method="post" action="${APP_PATH}/logout"><button>Sign out</button></form>`;
  sendPage(res, status, 'Sign out', form);
}

/** The way back is a link that shows its host. Any tenant can register an address, so a redirect would lead anywhere. */
export function showSignedOut(res: Response, app?: AppAddress): void {
  const body = app
    ? markup`<p>You are signed out.</p><a href="${app.origin}${APP_PATH}/login">Sign in to ${new URL(app.origin).host}</a>`
    : markup`<p>You are signed out. You can close this page.</p>`;
  sendPage(res, 200, 'Signed out', body);
}

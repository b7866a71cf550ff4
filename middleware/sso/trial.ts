import type { RequestHandler, Response } from 'express';
import type { SsoService } from '../../src/authority/sso/service';
import { formOf } from '../http/form';
import { markup, sendPage } from '../http/page';
import { handler, showTooMany } from '../http/page-handler';
import { queryOf, rawQueryOf } from '../http/query';
import { sendTo } from './pages';
import { keepBrowsersSession } from './session';

// The pages of a test of sign-in settings. The provider answers at the addresses that real sign-ins
// use, so that the test needs nothing more to be registered there.

function showOver(res: Response): void {
  const body = markup`<p>Nobody was signed in. Close this tab: the console shows the result.</p>`;
  sendPage(res, 200, 'The test is over', body);
}

export function startTrial(sso: SsoService): RequestHandler {
  return handler(async (req, res) => {
    const trial = await sso.trialAt(String(req.params.tenant), req.ip ?? '');
    if (!trial?.isOpenedBy(queryOf(req).id ?? '')) {
      const body = markup`<p>It may have run out. Start another in the console.</p>`;
      return sendPage(res, 404, 'There is no such test', body);
    }
    if (!(await trial.isAllowed('start'))) return showTooMany(res);
    const request = await trial.start();
    return request ? sendTo(res, request) : showOver(res);
  });
}

/** Takes a provider's answer to a trial, and leaves any other to the next handler. */
export function takeTrialAnswer(sso: SsoService): RequestHandler {
  return (req, res, next) =>
    handler(async () => {
      const trial = await sso.trialAt(String(req.params.tenant), req.ip ?? '');
      const awaited = await trial?.awaited();
      if (!trial || !awaited || !(await trial.isAllowed('test'))) return next();
      const form = req.method === 'POST' ? await formOf(req, res) : undefined;
      if ((form ? form.RelayState : queryOf(req).state) !== awaited.id) return next();
      keepBrowsersSession(req);
      await awaited.conclude({ query: rawQueryOf(req), samlResponse: form?.SAMLResponse });
      showOver(res);
    })(req, res, next);
}

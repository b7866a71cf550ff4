import type { Request, RequestHandler, Response } from 'express';
import { AS_OPERATOR } from '../../src/engine/requests';
import { newToken } from '../../src/authority/sso/records';
import { concludeTrial, keepTrialRequest, type Trial, trialOf, trialRequest } from '../../src/authority/sso/trial';
import { Agent } from '../../src/authority/tenant/acting';
import { CttmError } from '../../src/base/errors';
import { SignInFailure } from '../../src/federation/failure';
import type { Vouched } from '../../src/federation/identity';
import { digestOf } from '../../src/federation/text';
import { isTenantName } from '../../src/policy/facts/names';
import { mayAttempt } from './attempts';
import { formOf } from './form';
import type { Site } from './options';
import { markup, sendPage } from './page';
import { sendTo, showTooMany } from './pages';
import { keepBrowsersSession } from './session';
import { handler, queryOf } from './tenant-request';

// The pages of a test of sign-in settings. The provider answers at the addresses that real sign-ins
// use, so that the test needs nothing more to be registered there.

/** Starts a trial's request id, which comes back as SAML's RelayState or as OpenID Connect's state. */
const MARK = '_test';

async function trialAt({ engine }: Site, req: Request): Promise<Trial | undefined> {
  const name = String(req.params.tenant);
  if (!isTenantName(name)) return undefined;
  try {
    return await trialOf(engine, await new Agent(engine, name, AS_OPERATOR).tenantFact());
  } catch (error) {
    if (error instanceof CttmError && error.code === 'not_found') return undefined;
    throw error;
  }
}

async function conclude(site: Site, res: Response, trial: Trial, verify: () => Promise<Vouched>): Promise<void> {
  await concludeTrial(site.engine, trial, site.quotas, verify);
  sendPage(
    res,
    200,
    'The test is over',
    markup`<p>Nobody was signed in. Close this tab: the console shows the result.</p>`,
  );
}

export function startTrial(site: Site): RequestHandler {
  return handler(async (req, res) => {
    const trial = await trialAt(site, req);
    if (trial?.digest !== digestOf(queryOf(req).id ?? '')) {
      return sendPage(
        res,
        404,
        'There is no such test',
        markup`<p>It may have run out. Start another in the console.</p>`,
      );
    }
    if (!(await mayAttempt(site, req, trial.tenant, 'start'))) return showTooMany(res);
    const id = MARK + newToken();
    try {
      const protocol = await (trial.sso.settings.oidc ? import('./oidc') : import('./saml'));
      const request = await protocol.trialRequest(site, trial, id);
      await keepTrialRequest(site.engine, trial, { id, oidc: 'oidc' in request ? request.oidc : undefined });
      sendTo(res, request);
    } catch (error) {
      if (!(error instanceof SignInFailure)) throw error;
      await conclude(site, res, trial, () => Promise.reject(error));
    }
  });
}

/** Takes a provider's answer to a trial, and leaves any other to the next handler. */
export function takeTrialAnswer(site: Site): RequestHandler {
  return (req, res, next) =>
    handler(async () => {
      const trial = await trialAt(site, req);
      const request = trial && (await trialRequest(site.engine, trial));
      if (!trial || !request) return next();
      if (!(await mayAttempt(site, req, trial.tenant, 'test'))) return next();
      const form = req.method === 'POST' ? await formOf(req, res) : undefined;
      if ((form ? form.RelayState : queryOf(req).state) !== request.id) return next();
      keepBrowsersSession(req);
      await conclude(site, res, trial, async () =>
        request.oidc
          ? (await import('./oidc')).verifyTrial(site, trial, req, { state: request.id, ...request.oidc })
          : (await import('./saml')).verifyTrial(site, trial, form?.SAMLResponse, request.id),
      );
    })(req, res, next);
}

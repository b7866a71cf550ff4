import type { Request, RequestHandler, Response } from 'express';
import type { Attempt, SsoService, Step } from '../../src/authority/sso/service';
import { SignInFailure } from '../../src/federation/failure';
import { localPath } from '../../src/federation/local-path';
import { handler, showTooMany } from '../http/page-handler';
import { whereOf } from '../http/problems';
import { pathWith, queryOf } from '../http/query';
import { browserOf } from './browser';
import { askForTenant, showFailure } from './pages';

/** One request to a tenant's sign-in routes. */
export interface TenantRequest {
  sso: SsoService;
  attempt: Attempt;
  req: Request;
  res: Response;
}

async function fail({ sso, attempt, req, res }: TenantRequest, step: Step, failure: SignInFailure): Promise<void> {
  const reference = await attempt.recordFailure(failure);
  if (step === 'backChannel') {
    res.status(400).json({ error: 'invalid_request', error_description: `Reference ${reference}` });
  } else if (step === 'logout') {
    showFailure(res, 'Sign-out failed', failure.code, reference);
  } else {
    const retry = pathWith(`${sso.basePath}/${attempt.tenant}/login`, attempt.returnTo);
    showFailure(res, 'Sign-in failed', failure.code, reference, retry);
  }
  const message = `${failure.code}, reference ${reference}: ${failure.message}`;
  sso.events.emit('refusal', { code: 'unauthenticated', status: res.statusCode, message, ...whereOf(req) });
}

/** A route under `/:tenant`. It has the newest settings, is rate-limited, and records its failure. */
export function tenantHandler(
  sso: SsoService,
  step: Step,
  handle: (request: TenantRequest) => Promise<void>,
): RequestHandler {
  return handler(async (req, res) => {
    const name = String(req.params.tenant);
    const attempt = await sso.attemptAt(name, browserOf(sso, req, res));
    if (!attempt) return askForTenant(sso, res, localPath(queryOf(req).returnTo), name);
    if (!(await attempt.isAllowed(step))) return showTooMany(res);

    const request = { sso, attempt, req, res };
    await handle(request).catch((error: unknown) => {
      if (error instanceof SignInFailure) return fail(request, step, error);
      throw error;
    });
  });
}

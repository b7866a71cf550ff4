import type { Request, RequestHandler, Response } from 'express';
import { recordFailure } from '../../src/authority/sso/diagnostics';
import type { Realm } from '../../src/authority/sso/pending';
import { realmOf } from '../../src/authority/sso/sign-in';
import { SignInFailure } from '../../src/federation/failure';
import type { Vouched } from '../../src/federation/identity';
import { serviceUrls, type ServiceUrls } from '../../src/federation/urls';
import { isTenantName } from '../../src/policy/facts/names';
import { asError, isUnavailable, whereOf } from '../http/problems';
import { mayAttempt } from './attempts';
import { localPath } from '../../src/federation/local-path';
import type { Site } from './options';
import { askForTenant, showFailure, showTooMany, showUnavailable } from './pages';

type Step = 'start' | 'answer' | 'finish' | 'logout' | 'backChannel';

/** One request to a tenant's sign-in routes. */
export interface TenantRequest extends Realm {
  site: Site;
  req: Request;
  res: Response;
  urls: ServiceUrls;
  /** Set as they become known, for the record of a failure and for its page. */
  vouched?: Vouched;
  returnTo?: string;
}

export function rawQueryOf({ originalUrl }: Request): string {
  return originalUrl.includes('?') ? originalUrl.slice(originalUrl.indexOf('?') + 1) : '';
}

/** Read here, since the host may have set its own query parser, or none. */
export function queryOf(req: Request): Record<string, string | undefined> {
  return Object.fromEntries(new URLSearchParams(rawQueryOf(req)));
}

export function pathWith(path: string, returnTo: string | undefined): string {
  return returnTo === undefined ? path : `${path}?returnTo=${encodeURIComponent(returnTo)}`;
}

/** Express 4 does not catch a rejection, so this does. */
export function handler(handle: (req: Request, res: Response) => Promise<void> | void): RequestHandler {
  return function cttmSso(req, res, next) {
    res.set({ 'Cache-Control': 'no-store', 'Referrer-Policy': 'same-origin' });
    (async () => handle(req, res))().catch((error: unknown) =>
      isUnavailable(error) && !res.headersSent ? showUnavailable(res) : next(asError(error)),
    );
  };
}

async function fail(
  { site, req, res, tenant, vouched, returnTo }: TenantRequest,
  step: Step,
  failure: SignInFailure,
): Promise<void> {
  const reference = await recordFailure(site.engine, tenant, failure, vouched);
  if (step === 'backChannel')
    res.status(400).json({ error: 'invalid_request', error_description: `Reference ${reference}` });
  else if (step === 'logout') showFailure(res, 'Sign-out failed', failure.code, reference);
  else
    showFailure(
      res,
      'Sign-in failed',
      failure.code,
      reference,
      pathWith(`${site.basePath}/${tenant.name}/login`, returnTo),
    );
  const message = `${failure.code}, reference ${reference}: ${failure.message}`;
  site.engine.events.emit('refusal', { code: 'unauthenticated', status: res.statusCode, message, ...whereOf(req) });
}

/** A route under `/:tenant`. It has the newest settings, is rate-limited, and records its failure. */
export function tenantHandler(
  site: Site,
  step: Step,
  handle: (exchange: TenantRequest) => Promise<void>,
): RequestHandler {
  return handler(async (req, res) => {
    const name = String(req.params.tenant);
    if (isTenantName(name)) await site.engine.refresh();
    const realm = isTenantName(name) ? await site.engine.peek((view) => realmOf(view, name)) : undefined;
    if (!realm) return askForTenant(site, res, localPath(queryOf(req).returnTo), name);
    if (!(await mayAttempt(site, req, realm.tenant, step))) return showTooMany(res);

    const exchange: TenantRequest = { ...realm, site, req, res, urls: serviceUrls(site.baseUrl, realm.tenant.name) };
    await handle(exchange).catch((error: unknown) => {
      if (error instanceof SignInFailure) return fail(exchange, step, error);
      throw error;
    });
  });
}

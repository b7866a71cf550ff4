import { type Request, type Response, Router } from 'express';
import { type Authority, engineOf } from '../../src/authority/authority';
import { Budget } from '../../src/engine/work/budget';
import { Directory } from '../../src/authority/scim/directory';
import { provisionerOf } from '../../src/authority/scim/keys';
import { CttmError } from '../../src/base/errors';
import type { Json } from '../../src/scim/schemas';
import { requireObject } from '../../src/scim/values';
import { bodyOf } from '../http/request-body';
import { decode } from '../http/decode';
import { HttpRefusal } from '../http/refusal';
import { throttle } from '../http/throttle';
import { tokensOf } from '../http/callers';
import { asError } from '../http/problems';
import { refuse, send } from './answers';
import { endpointAt } from './endpoints';
import { readScimSettings, type ScimRouterOptions, scimUrl } from './options';

const OWN_PATH = /^\/tenants\/([^/]+)\/scim\/v2(?:\/(.*))?$/;

/** From the URL itself, whichever query parser the app has chosen. */
function queryOf({ url }: Request): Json {
  return url.includes('?') ? Object.fromEntries(new URLSearchParams(url.slice(url.indexOf('?')))) : {};
}

async function jsonOf(req: Request, res: Response, budget: Budget): Promise<Json> {
  if (!['POST', 'PUT', 'PATCH'].includes(req.method)) return {};
  const sent = await bodyOf(req, res, {}, budget);
  return requireObject('json' in sent ? sent.json : undefined);
}

/**
 * SCIM 2.0 for each tenant, under `/tenants/:tenant/scim/v2`. Any other path falls through, untouched.
 * @example app.use(scimRouter(authority, { baseUrl: 'https://paas.example' }));
 */
export function scimRouter(authority: Authority, options?: ScimRouterOptions): Router {
  const engine = engineOf(authority);
  const { baseUrl, quotas, rateLimits } = readScimSettings(engine, options);
  // Its own allowance, so that a large import never keeps an admin from revoking its key.
  const inTurn = throttle(engine, rateLimits, 'SCIM ');

  async function answer(req: Request, res: Response, written: string, path = ''): Promise<void> {
    const provisioner = await provisionerOf(engine, written, tokensOf(req)[0]);
    if (!provisioner) {
      const message = 'Send a current SCIM key of this tenant as "Authorization: Bearer".';
      throw new HttpRefusal(401, 'forbidden', message, { 'WWW-Authenticate': 'Bearer' });
    }
    const { tenant } = provisioner;
    const endpoint = endpointAt(req.method, path.replace(/\/$/, '').split('/').map(decode));
    const base = scimUrl(baseUrl ?? `${req.protocol}://${req.get('host')}${req.baseUrl}`, tenant);
    const budget = new Budget(tenant, true);
    const directory = new Directory(engine, { ...provisioner, base, quotas, budget });
    await inTurn({ req, spender: tenant, isChange: endpoint.isChange, budget }, async () => {
      const body = await jsonOf(req, res, budget);
      return async () => send(res, await endpoint.answer({ directory, base, query: queryOf(req), body }), budget);
    });
  }

  return Router().use(function cttmScim(req, res, next) {
    const [, tenant, path] = OWN_PATH.exec(req.path) ?? [];
    if (tenant === undefined) return next();
    answer(req, res, tenant, path).catch((error: unknown) =>
      error instanceof CttmError ? refuse(engine, req, res, error) : next(asError(error)),
    );
  });
}

import { type Request, type Response, Router } from 'express';
import type { Authority } from '../../src/authority/authority';
import { type ScimRouterOptions, scimServiceOf } from '../../src/authority/scim/service';
import { CttmError } from '../../src/base/errors';
import type { Pace } from '../../src/base/work';
import type { Json } from '../../src/scim/schemas';
import { requireObject } from '../../src/scim/values';
import { tokensOf } from '../http/callers';
import { decode } from '../http/decode';
import { asError } from '../http/problems';
import { HttpRefusal } from '../http/refusal';
import { bodyOf, isUpload } from '../http/request-body';
import { refuse, send } from './answers';
import { endpointAt } from './endpoints';

const OWN_PATH = /^\/tenants\/([^/]+)\/scim\/v2(?:\/(.*))?$/;

/** From the URL itself, whichever query parser the app has chosen. */
function queryOf({ url }: Request): Json {
  return url.includes('?') ? Object.fromEntries(new URLSearchParams(url.slice(url.indexOf('?')))) : {};
}

async function jsonOf(req: Request, res: Response, pace: Pace): Promise<Json> {
  if (!['POST', 'PUT', 'PATCH'].includes(req.method)) return {};
  const sent = await bodyOf(req, res, {}, pace);
  return requireObject('json' in sent ? sent.json : undefined);
}

/**
 * SCIM 2.0 for each tenant, under `/tenants/:tenant/scim/v2`. Any other path falls through, untouched.
 * @example app.use(scimRouter(authority, { baseUrl: 'https://paas.example' }));
 */
export function scimRouter(authority: Authority, options?: ScimRouterOptions): Router {
  const service = scimServiceOf(authority, options);

  async function answer(req: Request, res: Response, tenant: string, path = ''): Promise<void> {
    const origin = `${req.protocol}://${req.get('host')}${req.baseUrl}`;
    const call = await service.callBy(tenant, tokensOf(req)[0], origin);
    if (!call) {
      const message = 'Send a current SCIM key of this tenant as "Authorization: Bearer".';
      throw new HttpRefusal(401, 'forbidden', message, { 'WWW-Authenticate': 'Bearer' });
    }
    const { directory, base, pace } = call;
    const endpoint = endpointAt(req.method, path.replace(/\/$/, '').split('/').map(decode));
    await call.inTurn({ isChange: endpoint.isChange, isUpload: isUpload(req) }, async () => {
      const body = await jsonOf(req, res, pace);
      return async () => send(res, await endpoint.answer({ directory, base, query: queryOf(req), body }), call);
    });
  }

  return Router().use(function cttmScim(req, res, next) {
    const [, tenant, path] = OWN_PATH.exec(req.path) ?? [];
    if (tenant === undefined) return next();
    answer(req, res, tenant, path).catch((error: unknown) =>
      error instanceof CttmError ? refuse(service.events, req, res, error) : next(asError(error)),
    );
  });
}

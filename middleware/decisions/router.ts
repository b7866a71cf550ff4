import { type NextFunction, type Request, type RequestHandler, type Response, Router } from 'express';
import type { Authority } from '../../src/authority/authority';
import type { Known } from '../../src/authority/callers/credentials';
import { type Asking, decisionServiceOf } from '../../src/authority/decisions/service';
import { CttmError } from '../../src/base/errors';
import { optional, readOptions, showTime } from '../../src/base/values';
import { TENANT_HEADER } from '../../src/client/call';
import { readBaseUrl } from '../../src/client/url';
import { forwardAuth } from '../forward-auth/forward-auth';
import { tokensOf } from '../http/callers';
import { anyOrigin } from '../http/cors';
import { AUTHZEN, exchange, OSLO, sendJson, sendText } from '../http/exchange';
import { whereOf } from '../http/problems';
import { readJsonObject } from '../http/small-bodies';
import { ENDPOINTS, metadataOf } from './endpoints';
import { basicPasswordOf, readOsloRequest } from './oslo';

export interface DecisionRouterOptions {
  /** As a bearer token, it may ask at every tenant. */
  operatorKey?: string;
  /** Where clients reach this router, for the metadata. Default: the request's own address. */
  baseUrl?: string;
  /** The catalog's roles that forward auth tells in `X-Roles`. Default: none. */
  roles?: readonly string[];
}

const WELL_KNOWN = '/.well-known/authzen-configuration';

function askingOf(req: Request, res: Response, known: Known, tokens: string[], read: typeof readOsloRequest): Asking {
  return {
    tenant: req.params.tenant,
    tokens,
    known,
    where: () => whereOf(req),
    read(pace, tenant) {
      if (tenant !== undefined) res.setHeader(TENANT_HEADER, tenant);
      return read(req, res, pace);
    },
  };
}

/**
 * Serves decisions to other programs: OpenID AuthZEN 1.0, OpenStack's oslo.policy, and forward auth
 * for proxies. It never looks at a session.
 * @example app.use(decisionRouter(authority));
 */
export function decisionRouter(authority: Authority, options?: DecisionRouterOptions): Router {
  const given = readOptions(options, ['operatorKey', 'baseUrl', 'roles'], 'decisionRouter');
  const service = decisionServiceOf(authority, given);
  const { events } = service;
  const baseUrl = optional(given.baseUrl, (url) => readBaseUrl(url, 'baseUrl'));

  const router = Router();
  for (const { path, question } of ENDPOINTS) {
    router.post(
      `/tenants/:tenant${path}`,
      exchange(events, AUTHZEN, async (req, res, known) =>
        sendJson(res, 200, await service.answer(question, askingOf(req, res, known, tokensOf(req), readJsonObject))),
      ),
    );
  }

  router.post(
    '/tenants/:tenant/oslo',
    exchange(events, OSLO, async (req, res, known) => {
      const tokens = [...basicPasswordOf(req), ...tokensOf(req)];
      const { decision } = await service.answer('enforce', askingOf(req, res, known, tokens, readOsloRequest));
      sendText(res, 200, decision === true ? 'True' : 'False');
    }),
  );

  router.get(
    '/keys/current',
    exchange(events, AUTHZEN, async (req, res, known) => {
      const { user, keyId } = await service.keyHolder(tokensOf(req), known);
      sendJson(res, 200, { id: keyId, user });
    }),
  );

  router
    .route('/tenants/:tenant/tokens/current')
    .all(anyOrigin)
    .get(
      exchange(events, AUTHZEN, async (req, res) => {
        const { user, expiresAt } = await service.tokenHolder(tokensOf(req), req.params.tenant);
        sendJson(res, 200, { user, expiresAt: showTime(expiresAt) });
      }),
    );
  router.use('/tenants/:tenant/auth/:permission', forwardAuth(service));

  const metadata: RequestHandler = exchange(events, AUTHZEN, (req, res) =>
    sendJson(res, 200, metadataOf(req, req.params.tenant, baseUrl)),
  );
  router.get(`${WELL_KNOWN}/tenants/:tenant`, metadata);
  // The well-known part goes before the whole path, so also before a prefix that a proxy takes off the others.
  const prefix = baseUrl === undefined ? '/' : new URL(baseUrl).pathname;
  if (/^(\/[\w.~-]+)+$/.test(prefix)) router.get(`${WELL_KNOWN}${prefix}/tenants/:tenant`, metadata);
  // Express refuses a path that it cannot decode before any route runs. Nothing else comes here.
  return router.use((_error: unknown, req: Request, res: Response, next: NextFunction) =>
    exchange(events, /\/oslo\/?$/i.test(req.path) ? OSLO : AUTHZEN, () => {
      throw new CttmError('invalid', 'A name in the path has a broken % escape.');
    })(req, res, next),
  );
}

import { type NextFunction, type Request, type RequestHandler, type Response, Router } from 'express';
import { type Authority, engineOf } from '../../src/authority/authority';
import type { Budget } from '../../src/engine/work/budget';
import { readKeystoneRoles } from '../../src/authority/tokens/keystone';
import { currentToken } from '../../src/authority/tokens/tokens';
import { TENANT_HEADER } from '../../src/client/call';
import { readBaseUrl } from '../../src/client/url';
import type { Caller } from '../../src/policy/decisions/callers';
import { CttmError } from '../../src/base/errors';
import { fold, readTenantName } from '../../src/policy/facts/names';
import { optional, readOptions, showTime } from '../../src/base/values';
import { keyHolder as callerOfToken } from '../../src/authority/callers/identify';
import { isSealedToken, keyAmong, operatorTest } from '../../src/authority/callers/credentials';
import { tokensOf } from '../http/callers';
import { anyOrigin } from '../oauth/cors';
import { forwardAuth } from '../forward-auth/forward-auth';
import { Semaphore } from '../../src/base/semaphore';
import { type Fields, readJsonObject } from './bodies';
import { ENDPOINTS, metadataOf } from './endpoints';
import { AUTHZEN, exchange, type Known, OSLO, sendJson, sendText, Unauthenticated } from './exchange';
import { basicPasswordOf, enforce, readOsloRequest } from './oslo';
import { DecisionPoint } from './point';

export interface DecisionRouterOptions {
  /** As a bearer token, it may ask at every tenant. */
  operatorKey?: string;
  /** Where clients reach this router, for the metadata. Default: the request's own address. */
  baseUrl?: string;
  /** The catalog's roles that forward auth tells in `X-Roles`. Default: none. */
  roles?: readonly string[];
}

const WELL_KNOWN = '/.well-known/authzen-configuration';

/**
 * Serves decisions to other programs: OpenID AuthZEN 1.0, OpenStack's oslo.policy, and forward auth
 * for proxies. It never looks at a session.
 * @example app.use(decisionRouter(authority));
 */
export function decisionRouter(authority: Authority, options?: DecisionRouterOptions): Router {
  const engine = engineOf(authority);
  const given = readOptions(options, ['operatorKey', 'baseUrl', 'roles'], 'decisionRouter');
  const isOperator = operatorTest(given.operatorKey);
  const baseUrl = optional(given.baseUrl, (url) => readBaseUrl(url, 'baseUrl'));
  const roles = optional(given.roles, (list) => readKeystoneRoles(list, 'roles')) ?? [];

  async function keyHolder(tokens: string[], known: Known): Promise<Caller> {
    const key = keyAmong(tokens);
    const caller = key === undefined ? undefined : await callerOfToken(engine, key);
    if (!caller) throw new Unauthenticated('Send a current key as a bearer token.');
    known.user = caller.user;
    return caller;
  }

  /** A stranger's body is never read. The right is checked again after it, since a body can be slow to come. */
  async function serve<T>(
    { req, res, known, tokens }: { req: Request; res: Response; known: Known; tokens: string[] },
    read: (req: Request, res: Response, budget: Budget) => Promise<Fields>,
    answer: (point: DecisionPoint, request: Fields) => Promise<T>,
    turns?: Semaphore,
  ): Promise<T> {
    const asker = tokens.some(isOperator) ? 'operator' : await keyHolder(tokens, known);
    const point = new DecisionPoint(engine, req, readTenantName(req.params.tenant), asker);
    await point.admit();
    const { tenant, budget } = point;
    const spelt = await engine.peek((view) => view.tenant(tenant)?.name);
    if (spelt !== undefined) res.setHeader(TENANT_HEADER, spelt);
    return budget.during(async () => {
      const request = await read(req, res, budget);
      await point.admit();
      return turns ? turns.take(fold(tenant), () => answer(point, request)) : answer(point, request);
    });
  }

  const router = Router();
  const searches = new Semaphore();
  for (const { path, answer } of ENDPOINTS) {
    const turns = path.includes('/search/') ? searches : undefined;
    router.post(
      `/tenants/:tenant${path}`,
      exchange(engine, AUTHZEN, async (req, res, known) =>
        sendJson(res, 200, await serve({ req, res, known, tokens: tokensOf(req) }, readJsonObject, answer, turns)),
      ),
    );
  }

  router.post(
    '/tenants/:tenant/oslo',
    exchange(engine, OSLO, async (req, res, known) => {
      const tokens = [...basicPasswordOf(req), ...tokensOf(req)];
      sendText(res, 200, (await serve({ req, res, known, tokens }, readOsloRequest, enforce)) ? 'True' : 'False');
    }),
  );

  router.get(
    '/keys/current',
    exchange(engine, AUTHZEN, async (req, res, known) => {
      const { user, keyId } = await keyHolder(tokensOf(req), known);
      sendJson(res, 200, { id: keyId, user });
    }),
  );

  router
    .route('/tenants/:tenant/tokens/current')
    .all(anyOrigin)
    .get(
      exchange(engine, AUTHZEN, async (req, res) => {
        const token = await currentToken(engine, tokensOf(req).find(isSealedToken), readTenantName(req.params.tenant));
        if (!token) throw new Unauthenticated('Send a current token for this tenant as a bearer token.');
        sendJson(res, 200, { user: token.holder.user, expiresAt: showTime(token.holder.token.expiresAt) });
      }),
    );
  router.use('/tenants/:tenant/auth/:permission', forwardAuth(engine, roles));

  const metadata: RequestHandler = exchange(engine, AUTHZEN, (req, res) =>
    sendJson(res, 200, metadataOf(req, req.params.tenant, baseUrl)),
  );
  router.get(`${WELL_KNOWN}/tenants/:tenant`, metadata);
  // The well-known part goes before the whole path, so also before a prefix that a proxy takes off the others.
  const prefix = baseUrl === undefined ? '/' : new URL(baseUrl).pathname;
  if (/^(\/[\w.~-]+)+$/.test(prefix)) router.get(`${WELL_KNOWN}${prefix}/tenants/:tenant`, metadata);
  // Express refuses a path that it cannot decode before any route runs. Nothing else comes here.
  return router.use((_error: unknown, req: Request, res: Response, next: NextFunction) =>
    exchange(engine, /\/oslo\/?$/i.test(req.path) ? OSLO : AUTHZEN, () => {
      throw new CttmError('invalid', 'A name in the path has a broken % escape.');
    })(req, res, next),
  );
}

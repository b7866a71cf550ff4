import { type NextFunction, type Request, type Response, Router } from 'express';
import { type Authority, engineOf } from '../../src/authority/authority';
import { mayInspect, projectsOf, readKeystoneRoles, readRegion, rolesAt } from '../../src/authority/tokens/keystone';
import { revokeToken } from '../../src/authority/tokens/revocation';
import { currentToken, type Token } from '../../src/authority/tokens/tokens';
import { CttmError } from '../../src/base/errors';
import { optional, readOptions } from '../../src/base/values';
import { readBaseUrl } from '../../src/client/url';
import type { Caller } from '../../src/policy/decisions/callers';
import { readTenantName, sameName } from '../../src/policy/facts/names';
import { callerOfCredential } from '../../src/authority/callers/identify';
import { credentialAmong, operatorTest } from '../../src/authority/callers/credentials';
import { tokensOf } from '../http/callers';
import { addressOf } from '../decisions/endpoints';
import { exchange, type Known, sendJson, Unauthenticated } from '../decisions/exchange';
import { authenticate } from './authenticate';
import { type Endpoint, KEYSTONE, projectsDocument, tokenDocument, versionDocument } from './documents';

export interface KeystoneRouterOptions {
  /** The catalog's roles that tokens may carry, such as `['member', 'reader']`. Never `admin` or `service`. */
  roles: readonly string[];
  /** It may validate and revoke every token. */
  operatorKey?: string;
  /** A key with `tenant.check` at this tenant may do so too. */
  serviceTenant?: string;
  /** Where clients reach this router, without `/v3`. Default: the request's own address. */
  baseUrl?: string;
  /** The region of the identity endpoint, which a client's `region_name` must match. Default: `RegionOne`. */
  region?: string;
}

const SUBJECT = 'X-Subject-Token';

/** The one answer for every cause. keystonemiddleware turns the user away on 404, and fails on any other refusal. */
const noSuchToken = (): CttmError => new CttmError('not_found', 'The token is unknown, or has ended.');

/**
 * Serves the token routes of OpenStack's Identity API, under `/v3`. A project is a tenant.
 * @example app.use(keystoneRouter(authority, { roles: ['member', 'reader'] }));
 */
export function keystoneRouter(authority: Authority, options: KeystoneRouterOptions): Router {
  const engine = engineOf(authority);
  const given = readOptions(options, ['roles', 'operatorKey', 'serviceTenant', 'baseUrl', 'region'], 'keystoneRouter');
  const listed = readKeystoneRoles(given.roles, 'roles');
  const isOperator = operatorTest(given.operatorKey);
  const serviceTenant = optional(given.serviceTenant, readTenantName);
  const baseUrl = optional(given.baseUrl, (url) => readBaseUrl(url, 'baseUrl'));
  const region = readRegion(given.region ?? 'RegionOne', 'region');
  const endpointOf = (req: Request): Endpoint => ({ url: `${baseUrl ?? addressOf(req)}/v3`, region });

  async function askerOf(req: Request, known: Known): Promise<Caller | 'operator'> {
    if (tokensOf(req).some(isOperator)) return 'operator';
    const caller = await callerOfCredential(engine, credentialAmong(tokensOf(req)));
    if (!caller) throw new Unauthenticated('Send a current key or token in X-Auth-Token.');
    known.user = caller.user;
    return caller;
  }

  async function subjectOf(req: Request, known: Known, orOwn: boolean): Promise<Token> {
    const asker = await askerOf(req, known);
    const token = await currentToken(engine, req.get(SUBJECT));
    if (token && (await mayInspect(engine, asker, token, { serviceTenant, orOwn }))) return token;
    throw noSuchToken();
  }

  async function issue(req: Request, res: Response, known: Known): Promise<void> {
    const endpoint = endpointOf(req);
    const { text, token, roles } = await authenticate(engine, listed, req, res, known);
    res.setHeader(SUBJECT, text);
    sendJson(res, 201, tokenDocument(token, roles, endpoint));
  }

  async function validate(req: Request, res: Response, known: Known): Promise<void> {
    const token = await subjectOf(req, known, false);
    const roles = await rolesAt(engine, token.holder, token.holder.token.tenant, listed);
    if (roles.length === 0) throw noSuchToken();
    res.setHeader(SUBJECT, req.get(SUBJECT) as string);
    sendJson(res, 200, tokenDocument(token, roles, /[?&]nocatalog\b/.test(req.url) ? undefined : endpointOf(req)));
  }

  async function revoke(req: Request, res: Response, known: Known): Promise<void> {
    await revokeToken(engine, await subjectOf(req, known, true));
    res.status(204).end();
  }

  async function listProjects(req: Request, res: Response, known: Known): Promise<void> {
    const asker = await askerOf(req, known);
    const user = req.params.user as string | undefined;
    const caller = asker !== 'operator' ? asker : user === undefined ? undefined : { user };
    if (!caller || !sameName(caller.user, user ?? caller.user)) {
      throw new CttmError('forbidden', "A user's projects are told only to that user, and to the operator.");
    }
    sendJson(res, 200, projectsDocument(await projectsOf(engine, caller, listed)));
  }

  const route = (answer: Parameters<typeof exchange>[2]): ReturnType<typeof exchange> =>
    exchange(engine, KEYSTONE, answer);
  const refusing = (code: 'not_found' | 'invalid', message: string): ReturnType<typeof exchange> =>
    route(() => Promise.reject(new CttmError(code, message)));
  const brokenPath = refusing('invalid', 'The path has a broken % escape.');

  return Router()
    .get(
      '/v3',
      route((req, res) => sendJson(res, 200, versionDocument(endpointOf(req).url))),
    )
    .post('/v3/auth/tokens', route(issue))
    .get('/v3/auth/tokens', route(validate))
    .delete('/v3/auth/tokens', route(revoke))
    .get(['/v3/auth/projects', '/v3/users/:user/projects'], route(listProjects))
    .use('/v3', refusing('not_found', "Of Keystone's API, cttm has only tokens and a user's projects."))
    .use('/v3', (_error: unknown, req: Request, res: Response, next: NextFunction) => brokenPath(req, res, next));
}

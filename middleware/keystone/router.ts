import { type NextFunction, type Request, type Response, Router } from 'express';
import type { Authority } from '../../src/authority/authority';
import type { Known } from '../../src/authority/callers/credentials';
import { keystoneServiceOf, readRegion } from '../../src/authority/keystone/service';
import { CttmError } from '../../src/base/errors';
import { optional, readOptions } from '../../src/base/values';
import { readBaseUrl } from '../../src/client/url';
import { tokensOf } from '../http/callers';
import { addressOf, exchange, sendJson } from '../http/exchange';
import { readJsonObject } from '../http/small-bodies';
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
/** Of a request for a token, which anybody may send. */
const MOST_BYTES = 16 * 1024;

/**
 * Serves the token routes of OpenStack's Identity API, under `/v3`. A project is a tenant.
 * @example app.use(keystoneRouter(authority, { roles: ['member', 'reader'] }));
 */
export function keystoneRouter(authority: Authority, options: KeystoneRouterOptions): Router {
  const given = readOptions(options, ['roles', 'operatorKey', 'serviceTenant', 'baseUrl', 'region'], 'keystoneRouter');
  const keystone = keystoneServiceOf(authority, given);
  const baseUrl = optional(given.baseUrl, (url) => readBaseUrl(url, 'baseUrl'));
  const region = readRegion(given.region ?? 'RegionOne', 'region');
  const endpointOf = (req: Request): Endpoint => ({ url: `${baseUrl ?? addressOf(req)}/v3`, region });

  async function issue(req: Request, res: Response, known: Known): Promise<void> {
    const endpoint = endpointOf(req);
    const { text, token } = await keystone.issue((pace) => readJsonObject(req, res, pace, MOST_BYTES), known);
    res.setHeader(SUBJECT, text);
    sendJson(res, 201, tokenDocument(token, endpoint));
  }

  async function validate(req: Request, res: Response, known: Known): Promise<void> {
    const token = await keystone.validate({ tokens: tokensOf(req), known }, req.get(SUBJECT));
    res.setHeader(SUBJECT, req.get(SUBJECT) as string);
    sendJson(res, 200, tokenDocument(token, /[?&]nocatalog\b/.test(req.url) ? undefined : endpointOf(req)));
  }

  async function revoke(req: Request, res: Response, known: Known): Promise<void> {
    await keystone.revoke({ tokens: tokensOf(req), known }, req.get(SUBJECT));
    res.status(204).end();
  }

  async function listProjects(req: Request, res: Response, known: Known): Promise<void> {
    const projects = await keystone.projectsOf({ tokens: tokensOf(req), known }, req.params.user as string | undefined);
    sendJson(res, 200, projectsDocument(projects));
  }

  const route = (answer: Parameters<typeof exchange>[2]): ReturnType<typeof exchange> =>
    exchange(keystone.events, KEYSTONE, answer);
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

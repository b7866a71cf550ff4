import { type Request, type Response, Router } from 'express';
import type { Authority } from '../../src/authority/authority';
import { oauthServiceOf } from '../../src/authority/tokens/service';
import { CttmError } from '../../src/base/errors';
import { readOptions } from '../../src/base/values';
import { APP_PATH, type AppAddress, callbackOf } from '../../src/client/app-address';
import { readBaseUrl } from '../../src/client/url';
import { noAccess } from '../forward-auth/no-access';
import { proxiedApp, registeredApps } from '../forward-auth/proxied-app';
import { localPath } from '../../src/federation/local-path';
import { signedInOf } from '../sso/session';
import { pathWith, queryOf } from '../http/query';
import { appRoutes } from './app-routes';
import { authorize, type Issuer, requireOwnHost } from './authorize';
import { revocationEndpoint, tokenEndpoint } from './back-channel';
import { anyOrigin } from '../http/cors';
import { pageHandler, showSignedOut } from './pages';

export interface OauthRouterOptions {
  /** Where browsers reach this router, such as `https://authz.example`. */
  baseUrl: string;
  /** The path at which they reach the SSO router. Default: `/sso` below `baseUrl`. */
  ssoPath?: string;
}

const WELL_KNOWN = '/.well-known/oauth-authorization-server';

function readIssuer(authority: Authority, options: unknown): Issuer {
  const given = readOptions(options, ['baseUrl', 'ssoPath'], 'oauthRouter');
  const url = readBaseUrl(given.baseUrl, 'baseUrl');
  const path = new URL(url).pathname.replace(/\/$/, '');
  const ssoPath = localPath(given.ssoPath ?? `${path}/sso`)?.replace(/\/$/, '');
  if (ssoPath === undefined) throw new CttmError('invalid', "ssoPath must be a path of this app, such as '/sso'.");
  return { oauth: oauthServiceOf(authority), url, path, ssoPath };
}

/** RFC 8414. */
function metadataOf({ url }: Issuer): object {
  return {
    issuer: url,
    authorization_endpoint: `${url}/oauth/authorize`,
    token_endpoint: `${url}/oauth/token`,
    revocation_endpoint: `${url}/oauth/revoke`,
    response_types_supported: ['code'],
    response_modes_supported: ['query'],
    grant_types_supported: ['authorization_code'],
    code_challenge_methods_supported: ['S256'],
    token_endpoint_auth_methods_supported: ['none'],
    revocation_endpoint_auth_methods_supported: ['none'],
    authorization_response_iss_parameter_supported: true,
  };
}

/** Ends the service's own sign-in. An app that names itself is then offered as the way back. */
async function signOut({ oauth, path, ssoPath }: Issuer, req: Request, res: Response): Promise<void> {
  const { client_id: id, redirect_uri: uri } = queryOf(req);
  const app = registeredApps(await oauth.clientNamed(id)).find((each) => callbackOf(each) === uri);
  if (!(await oauth.personOf(signedInOf(req)))) return showSignedOut(res, app);
  const query = app ? `?${new URLSearchParams({ client_id: app.tenant, redirect_uri: callbackOf(app) })}` : '';
  res.redirect(302, pathWith(`${ssoPath}/logout`, `${path}/oauth/logout${query}`));
}

/**
 * Lends the SSO router's sign-in to tenants' apps on other hosts, by OAuth's code flow. Mount it after express-session.
 * @example app.use(oauthRouter(authority, { baseUrl: 'https://authz.example' }));
 */
export function oauthRouter(authority: Authority, options: OauthRouterOptions): Router {
  const issuer = readIssuer(authority, options);
  const { oauth } = issuer;

  async function appOf(req: Request): Promise<AppAddress> {
    const { tenant } = req.params;
    // Another process may have registered it a moment ago.
    const app =
      proxiedApp(await oauth.clientNamed(tenant), req) ?? proxiedApp(await oauth.newestClientNamed(tenant), req);
    if (app) {
      requireOwnHost(issuer, app.origin);
      return app;
    }
    throw new CttmError(
      'not_found',
      `This app's tenant has not registered it. Its redirectUris need the app's address with ${APP_PATH}/callback, and the proxy must send the app's host in X-Cttm-Host.`,
    );
  }
  const behindProxy = appRoutes({
    serviceUrl: issuer.url,
    appOf,
    redeem: (redemption) => oauth.redeem(redemption, new URL(redemption.redirectUri).origin),
    revoke: (token, tenant) => oauth.revoke(token, tenant),
  });
  const authorization = pageHandler((req, res) => authorize(issuer, req, res));
  const logout = pageHandler((req, res) => signOut(issuer, req, res));
  // The well-known part goes before the issuer's own path.
  const metadataPaths = [WELL_KNOWN, /^(\/[\w.~-]+)+$/.test(issuer.path) ? WELL_KNOWN + issuer.path : []].flat();

  return Router()
    .all([...metadataPaths, '/oauth/token', '/oauth/revoke'], anyOrigin)
    .get(metadataPaths, (_req, res) => void res.json(metadataOf(issuer)))
    .get('/oauth/authorize', authorization)
    .post('/oauth/authorize', authorization)
    .post('/oauth/token', tokenEndpoint(oauth))
    .post('/oauth/revoke', revocationEndpoint(oauth))
    .get('/oauth/logout', logout)
    .all('/tenants/:tenant/app/no-access', noAccess(oauth))
    .use('/tenants/:tenant/app', behindProxy);
}

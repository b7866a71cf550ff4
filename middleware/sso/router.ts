import { type Request, type Response, Router } from 'express';
import type { Authority } from '../../src/authority/authority';
import { type SsoRouterOptions, type SsoService, ssoServiceOf } from '../../src/authority/sso/service';
import { localPath } from '../../src/federation/local-path';
import { handler } from '../http/page-handler';
import { pathWith, queryOf } from '../http/query';
import { signOut, takeOidcLogout, takeSamlLogout } from './logout';
import { askForTenant, askToSignOut } from './pages';
import { redeemTicket, startSignIn, takeOidcCallback, takeSamlResponse } from './sign-in';
import { tenantHandler } from './tenant-request';
import { startTrial, takeTrialAnswer } from './trial';

async function chooseTenant(sso: SsoService, req: Request, res: Response): Promise<void> {
  const query = queryOf(req);
  const [typed = '', returnTo] = [query.tenant?.trim(), localPath(query.returnTo)];
  const tenant = await sso.tenantMeantBy(typed);
  if (tenant) res.redirect(302, pathWith(`${sso.basePath}/${tenant}/login`, returnTo));
  else askForTenant(sso, res, returnTo, typed || undefined);
}

async function sendMetadata(sso: SsoService, req: Request, res: Response): Promise<void> {
  const metadata = await sso.metadataFor(String(req.params.tenant));
  if (metadata) res.type('application/xml').send(metadata);
  else res.status(404).type('text').send('There is no such tenant.');
}

/**
 * Signs people in at their tenant's identity provider. Mount it after express-session.
 * @example app.use('/sso', ssoRouter(authority, { baseUrl: 'https://paas.example/sso' }));
 */
export function ssoRouter(authority: Authority, options: SsoRouterOptions): Router {
  const sso = ssoServiceOf(authority, options);
  const choose = handler((req, res) => chooseTenant(sso, req, res));
  const confirmLogout = handler((req, res) => askToSignOut(sso, res, 200, localPath(queryOf(req).returnTo)));
  const logout = handler((req, res) => signOut(sso, req, res));
  const metadata = handler((req, res) => sendMetadata(sso, req, res));
  const slo = tenantHandler(sso, 'logout', takeSamlLogout);

  return Router()
    .get('/', choose)
    .get('/logout', confirmLogout)
    .post('/logout', logout)
    .get('/:tenant/login', tenantHandler(sso, 'start', startSignIn))
    .get('/:tenant/test', startTrial(sso))
    .get('/:tenant/saml/metadata', metadata)
    .post('/:tenant/saml/acs', takeTrialAnswer(sso), tenantHandler(sso, 'answer', takeSamlResponse))
    .get(['/:tenant/saml/finish', '/:tenant/finish'], tenantHandler(sso, 'finish', redeemTicket))
    .get('/:tenant/saml/slo', slo)
    .post('/:tenant/saml/slo', slo)
    .get('/:tenant/oidc/callback', takeTrialAnswer(sso), tenantHandler(sso, 'answer', takeOidcCallback))
    .post('/:tenant/oidc/logout', tenantHandler(sso, 'backChannel', takeOidcLogout));
}

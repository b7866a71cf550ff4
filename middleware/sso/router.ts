import { type Request, type Response, Router } from 'express';
import { type Authority, engineOf } from '../../src/authority/authority';
import { keepPending, type Pending, takeAnswer } from '../../src/authority/sso/pending';
import { newToken } from '../../src/authority/sso/records';
import { lastForeignTrade } from '../../src/authority/sso/trial';
import { domainOfAddress } from '../../src/base/domains';
import type { Outgoing } from '../../src/federation/saml/outgoing';
import { serviceMetadata } from '../../src/federation/saml/write-metadata';
import { serviceUrls } from '../../src/federation/urls';
import { isTenantName } from '../../src/policy/facts/names';
import { hasSignedOut, markBrowser, requireSameBrowser } from './browser';
import { finishSignIn } from './finish';
import { localPath } from '../../src/federation/local-path';
import { signOut } from './logout';
import { followMetadata } from './metadata';
import { openSite, type Site, type SsoRouterOptions } from './options';
import { askForTenant, askToSignOut, sendTo } from './pages';
import { requireCookiePossible } from './secure-cookie';
import { requireSession } from './session';
import { handler, pathWith, queryOf, tenantHandler, type TenantRequest } from './tenant-request';
import { startTrial, takeTrialAnswer } from './trial';

const loadSaml = (): Promise<typeof import('./saml')> => import('./saml');
const loadOidc = (): Promise<typeof import('./oidc')> => import('./oidc');

async function tenantOfAddress({ engine }: Site, address: string): Promise<string | undefined> {
  const domain = domainOfAddress(address);
  if (domain === undefined) return undefined;
  await engine.refresh();
  return engine.peek((view) => view.find({ kind: 'domain', domain })?.tenant);
}

async function chooseTenant(site: Site, req: Request, res: Response): Promise<void> {
  const query = queryOf(req);
  const [typed = '', returnTo] = [query.tenant?.trim(), localPath(query.returnTo)];
  const tenant = isTenantName(typed) ? typed : await tenantOfAddress(site, typed);
  if (tenant) res.redirect(302, pathWith(`${site.basePath}/${tenant}/login`, returnTo));
  else askForTenant(site, res, returnTo, typed || undefined);
}

async function requestFor(exchange: TenantRequest, id: string): Promise<Outgoing & Pick<Pending, 'oidc'>> {
  const mustLogIn = hasSignedOut(exchange.site, exchange.req);
  if (exchange.sso.settings.oidc) return (await loadOidc()).signInRequest(exchange, id, mustLogIn);
  const { linkOf, signInRequest } = await loadSaml();
  await followMetadata(exchange, 'routine');
  return signInRequest(linkOf(exchange.site, exchange), id, mustLogIn);
}

async function startSignIn(exchange: TenantRequest): Promise<void> {
  const { site, req, res } = exchange;
  requireSession(req);
  const returnTo = (exchange.returnTo = localPath(queryOf(req).returnTo) ?? site.defaultReturnTo);
  requireCookiePossible(req);
  // An XML id may not start with a digit.
  const id = `_${newToken()}`;
  const { oidc, ...outgoing } = await requestFor(exchange, id);
  const foreignTrade = oidc && (await lastForeignTrade(site.engine, exchange.tenant));
  await keepPending(site.engine, exchange, id, { browser: markBrowser(site, req, res), returnTo, oidc, foreignTrade });
  sendTo(res, outgoing);
}

async function redeemTicket(exchange: TenantRequest): Promise<void> {
  const { site, req, res } = exchange;
  const answer = await takeAnswer(site.engine, exchange, queryOf(req).ticket ?? '');
  exchange.returnTo = answer.returnTo;
  if (answer.browser) requireSameBrowser(site, req, res, answer.browser);
  await finishSignIn(exchange, answer);
}

/** Served before sign-in is set up too, since a provider asks for it first. */
async function sendMetadata({ engine, baseUrl }: Site, req: Request, res: Response): Promise<void> {
  const name = String(req.params.tenant);
  if (!engine.isFresh || !(await engine.peek((view) => view.tenant(name)))) await engine.refresh();
  const tenant = await engine.peek((view) => view.tenant(name));
  if (!tenant) return void res.status(404).type('text').send('There is no such tenant.');
  res.type('application/xml').send(serviceMetadata(serviceUrls(baseUrl, tenant.name), engine.settings.sso.keyPair));
}

/**
 * Signs people in at their tenant's identity provider. Mount it after express-session.
 * @example app.use('/sso', ssoRouter(authority, { baseUrl: 'https://paas.example/sso' }));
 */
export function ssoRouter(authority: Authority, options: SsoRouterOptions): Router {
  const site = openSite(engineOf(authority), options);
  const choose = handler((req, res) => chooseTenant(site, req, res));
  const confirmLogout = handler((req, res) => askToSignOut(site, res, 200, localPath(queryOf(req).returnTo)));
  const logout = handler((req, res) => signOut(site, req, res));
  const metadata = handler((req, res) => sendMetadata(site, req, res));
  const acs = tenantHandler(site, 'answer', async (exchange) => (await loadSaml()).consumeAssertion(exchange));
  const slo = tenantHandler(site, 'logout', async (exchange) => (await loadSaml()).singleLogout(exchange));
  const callback = tenantHandler(site, 'answer', async (exchange) => (await loadOidc()).takeCallback(exchange));
  const backChannel = tenantHandler(site, 'backChannel', async (exchange) =>
    (await loadOidc()).backChannelLogout(exchange),
  );

  return Router()
    .get('/', choose)
    .get('/logout', confirmLogout)
    .post('/logout', logout)
    .get('/:tenant/login', tenantHandler(site, 'start', startSignIn))
    .get('/:tenant/test', startTrial(site))
    .get('/:tenant/saml/metadata', metadata)
    .post('/:tenant/saml/acs', takeTrialAnswer(site), acs)
    .get(['/:tenant/saml/finish', '/:tenant/finish'], tenantHandler(site, 'finish', redeemTicket))
    .get('/:tenant/saml/slo', slo)
    .post('/:tenant/saml/slo', slo)
    .get('/:tenant/oidc/callback', takeTrialAnswer(site), callback)
    .post('/:tenant/oidc/logout', backChannel);
}

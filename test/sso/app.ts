import type { Authority, AuthorityOptions } from 'cttm';
import { createGuard, ssoRouter, type SsoRouterOptions } from 'cttm/express';
import express, { type Express } from 'express';
import session, { type SessionOptions } from 'express-session';
import { failureByReference, lastSignIn } from '../../src/authority/sso/diagnostics';
import type { SsoOptions } from '../../src/federation/options';
import { engineOf } from '../support/engine';
import { openExample } from '../support/example';
import { listen } from '../support/listen';
import { encode, idIn, keysOf, messageIn, metadataOf, responseXml, type Saying } from './provider';
import { type Answer, Visitor } from './visitor';

export interface AppOptions {
  framework?: typeof express;
  /** `localhost` is another site than the providers' 127.0.0.1. */
  hostname?: string;
  router?: Partial<SsoRouterOptions>;
  session?: Partial<SessionOptions>;
  /** Adds the host's own middleware, after the session and before the SSO router. */
  host?: (app: Express, authority: Authority) => void;
}

/** An app whose every other page says who is signed in. */
export async function serve(authority: Authority, { framework = express, router, host, ...options }: AppOptions = {}) {
  const app = framework();
  const origin = (await listen(app)).replace('127.0.0.1', options.hostname ?? '$&');
  const baseUrl = router?.baseUrl?.replace(/\/$/, '') ?? `${origin}/sso`;
  const guard = createGuard(authority, { loginUrl: '/sso' });
  const served: string[] = [];
  app.use(session({ secret: 'for tests', resave: false, saveUninitialized: false, ...options.session }));
  host?.(app, authority);
  app.use('/sso', ssoRouter(authority, { baseUrl, ...router }));
  app.get('/library', guard.require('library%UTSA'), (req, res) => res.send(`book ${served.push(req.access!.user)}`));
  app.use(guard.identify(), (req, res) => res.type('text').send(req.access?.user ?? 'nobody'));

  const keys = await keysOf('idp');
  const tenantFact = (tenant: string) => engineOf(authority).view.tenant(tenant)!;
  const site = {
    origin,
    baseUrl,
    keys,
    served,
    who: async (visitor: Visitor) => (await visitor.send(`${origin}/me`)).text,
    /** Starts a sign-in, and gives the id of the request. */
    async start(visitor: Visitor, { tenant = 'UTSA', returnTo = '/home' } = {}) {
      const { location } = await visitor.send(`${origin}/sso/${tenant}/login?returnTo=${encodeURIComponent(returnTo)}`);
      return idIn(messageIn(location!));
    },
    response: (saying: Saying, tenant = 'UTSA') => responseXml(`${baseUrl}/${tenant}`, { keys, ...saying }),
    post: (visitor: Visitor, xml: string, tenant = 'UTSA', fields = {}) =>
      visitor.postAcross(`${origin}/sso/${tenant}/saml/acs`, { SAMLResponse: encode(xml), ...fields }),
    deliver: (visitor: Visitor, xml: string, tenant = 'UTSA') => visitor.follow(site.post(visitor, xml, tenant)),
    async signIn(saying: Saying = {}, visitor = new Visitor(), tenant = 'UTSA') {
      const requestId = await site.start(visitor, { tenant });
      return { visitor, page: await site.deliver(visitor, site.response({ requestId, ...saying }, tenant), tenant) };
    },
    /** What the tenant's admin finds under the reference on a page. */
    failureOn: ({ text }: Answer, tenant = 'UTSA') =>
      failureByReference(engineOf(authority), tenantFact(tenant), /id="reference">([^<]+)</.exec(text)?.[1] ?? ''),
    lastSignIn: (tenant = 'UTSA') => lastSignIn(engineOf(authority), tenantFact(tenant)),
  };
  return site;
}

/** The example's tenants, with UTSA on the tests' own provider. */
export async function openSite(options: AppOptions & { authority?: AuthorityOptions; sso?: Partial<SsoOptions> } = {}) {
  const example = await openExample(options.authority);
  const site = await serve(example.authority, options);
  const metadata = metadataOf([site.keys]);
  await example.utsa.configureSso({ saml: { metadata }, ...options.sso });
  return { ...example, ...site, metadata, engine: engineOf(example.authority) };
}

export const failure = (cause: string, message: RegExp | string) => ({
  cause,
  message: typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message),
});

import { domainOfAddress } from '../../base/domains';
import type { Events } from '../../base/events';
import { serviceMetadata } from '../../federation/saml/write-metadata';
import { serviceUrls } from '../../federation/urls';
import { isTenantName } from '../../policy/facts/names';
import { engineOf } from '../engine-of';
import { Attempt, type Browser } from './flow/attempt';
import { type AfterLogout, signOutAtProvider } from './flow/logout';
import { openSite, type Site } from './flow/site';
import { trialAt, type TrialRun } from './flow/trial-run';
import { endOwnSession } from './sessions';
import { realmOf } from './sign-in';
import type { SignedIn } from './signed-in';

export type { Outgoing } from '../../federation/saml/outgoing';
export type { BrowserMark } from './flow/attempt';
export type { Step } from './flow/attempt-counts';
export type { SsoRouterOptions } from './flow/site';
export type { Answer } from './pending';
export type { AfterLogout, Attempt, Browser, SignedIn };

/** What the SSO router may ask of an authority. The router keeps the cookies and the session, and makes the pages. */
export interface SsoService extends Pick<Site, 'baseUrl' | 'basePath' | 'defaultReturnTo'> {
  events: Events;
  /** The tenant that a person means by what they typed: its name, or an e-mail address in a domain of its own. */
  tenantMeantBy(typed: string): Promise<string | undefined>;
  /** Our SAML metadata for a tenant. It is there before sign-in is set up, since a provider asks for it first. */
  metadataFor(tenant: string): Promise<string | undefined>;
  /** By the tenant's newest settings. None if it has not set up sign-in. */
  attemptAt(tenant: string, browser: Browser): Promise<Attempt | undefined>;
  /** The test of settings that a tenant has under way. */
  trialAt(tenant: string, ip: string): Promise<TrialRun | undefined>;
  /** Ends a sign-in, in every process. */
  end(signedIn: SignedIn | undefined): Promise<void>;
  signOutAtProvider(ended: SignedIn | undefined, returnTo: string): Promise<AfterLogout>;
}

export function ssoServiceOf(authority: object, options: unknown): SsoService {
  const engine = engineOf(authority);
  const site = openSite(engine, options);
  const { baseUrl, basePath, defaultReturnTo } = site;
  return {
    baseUrl,
    basePath,
    defaultReturnTo,
    events: engine.events,
    async tenantMeantBy(typed) {
      if (isTenantName(typed)) return typed;
      const domain = domainOfAddress(typed);
      if (domain === undefined) return undefined;
      await engine.refresh();
      return engine.peek((view) => view.find({ kind: 'domain', domain })?.tenant);
    },
    async metadataFor(name) {
      if (!engine.isFresh || !(await engine.peek((view) => view.tenant(name)))) await engine.refresh();
      const tenant = await engine.peek((view) => view.tenant(name));
      return tenant && serviceMetadata(serviceUrls(baseUrl, tenant.name), engine.settings.sso.keyPair);
    },
    async attemptAt(name, browser) {
      if (!isTenantName(name)) return undefined;
      await engine.refresh();
      const realm = await engine.peek((view) => realmOf(view, name));
      return realm && new Attempt({ ...realm, site, ip: browser.ip }, browser);
    },
    trialAt: (name, ip) => trialAt(site, name, ip),
    async end(signedIn) {
      if (signedIn?.lease) await endOwnSession(engine, signedIn);
    },
    signOutAtProvider: (ended, returnTo) => signOutAtProvider(site, ended, returnTo),
  };
}

import type { Request, Response } from 'express';
import type { CodeTerms, OauthClient, OauthService } from '../../src/authority/tokens/service';
import { CttmError } from '../../src/base/errors';
import { digestOf } from '../../src/federation/text';
import { isSameOrigin } from '../http/forgery';
import { formOf } from '../http/form';
import { localPath } from '../../src/federation/local-path';
import { showTooMany } from '../http/page-handler';
import { signedInOf } from '../sso/session';
import { pathWith, rawQueryOf } from '../http/query';
import { SessionConsents } from './consents';
import { askForConsent } from './pages';

/** The service as browsers reach it. */
export interface Issuer {
  oauth: OauthService;
  url: string;
  /** The path of `url`, with no slash at its end. */
  path: string;
  /** Where the SSO router is. */
  ssoPath: string;
}

interface Authorization extends CodeTerms {
  tenant: OauthClient;
  state?: string;
  /** The same request again, with nothing but what was read. */
  path: string;
}

/** Shown to the person, and never sent on: any tenant can register an address, so that would redirect to anywhere. */
const refusal = (fault: string): CttmError => new CttmError('invalid', `The app that sent you here ${fault}`);

/** Browsers share a host's cookies among its ports, so such an app would get the service's, and could crowd them out. */
export function requireOwnHost(issuer: Issuer, appUrl: string): void {
  if (new URL(appUrl).hostname !== new URL(issuer.url).hostname) return;
  throw refusal("has this service's host name, and would be sent its session cookie. It needs one of its own.");
}

async function readAuthorization(issuer: Issuer, req: Request): Promise<Authorization> {
  const query = new URLSearchParams(rawQueryOf(req));
  const asked = new URLSearchParams();
  function take(name: string): string | undefined {
    const [value, ...others] = query.getAll(name);
    if (others.length > 0) throw refusal(`sent ${name} twice.`);
    if (value) asked.set(name, value);
    return value || undefined;
  }
  const [id, redirectUri = '', challenge = '', state] = ['client_id', 'redirect_uri', 'code_challenge', 'state'].map(
    take,
  );
  if (take('response_type') !== 'code') throw refusal('must ask with response_type=code.');
  if (take('code_challenge_method') !== 'S256' || !/^[\w-]{43}$/.test(challenge)) {
    throw refusal('must use PKCE, with code_challenge_method=S256.');
  }
  const path = localPath(`${issuer.path}/oauth/authorize?${asked}`);
  if (path === undefined) throw refusal('sent too long a state.');

  // Another process may have registered the address, removed it, or ended a trust a moment ago.
  const tenant = await issuer.oauth.newestClientNamed(id);
  if (!tenant?.redirectUris?.includes(redirectUri)) {
    throw refusal("is not at one of its tenant's redirectUris. That tenant's admin can register it.");
  }
  requireOwnHost(issuer, redirectUri);
  return { tenant, redirectUri, challenge, state, path };
}

type Answer = { code: string } | { error: string };

function sendBack(issuer: Issuer, res: Response, { redirectUri, state }: Authorization, answer: Answer): void {
  const query = new URLSearchParams({ ...answer, ...(state && { state }), iss: issuer.url });
  res.redirect(303, `${redirectUri}?${query}`);
}

/** OAuth's authorization endpoint. The consent form is posted to the same address. */
export async function authorize(issuer: Issuer, req: Request, res: Response): Promise<void> {
  const form = req.method === 'POST' ? await formOf(req, res) : undefined;
  const request = await readAuthorization(issuer, req);
  const { tenant, redirectUri, challenge, path } = request;
  const person = await issuer.oauth.personOf(signedInOf(req));
  if (!person) return res.redirect(303, pathWith(`${issuer.ssoPath}/`, path));

  const consents = new SessionConsents(req, person.signInId);
  const { host, origin } = new URL(redirectUri);
  const app = digestOf(tenant.name, tenant.born, origin);
  if (form) {
    const isOurs = isSameOrigin(req) || req.get('Origin') === new URL(issuer.url).origin;
    if (!isOurs || !consents.isProof(form.proof, path)) {
      throw new CttmError('forbidden', 'That answer did not come from our own page. Please start again at the app.');
    }
    if (form.answer !== 'allow') return sendBack(issuer, res, request, { error: 'access_denied' });
    consents.add(app);
    await consents.save();
  } else if (!consents.has(app) && (await person.mustBeAsked(tenant.name))) {
    await consents.save();
    const proof = consents.proofFor(path);
    return askForConsent(res, { user: person.user, tenant: tenant.name, host, action: path, proof });
  }

  const code = await person.codeFor(tenant.name, { redirectUri, challenge }, consents.has(app));
  if (code === undefined) showTooMany(res);
  else sendBack(issuer, res, request, { code });
}

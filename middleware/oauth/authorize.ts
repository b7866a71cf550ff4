import type { Request, Response } from 'express';
import type { Engine } from '../../src/engine/engine';
import { clientNamed, type CodeTerms, issueCode, mustAsk } from '../../src/authority/tokens/apps';
import { draftToken } from '../../src/authority/tokens/tokens';
import { CttmError } from '../../src/base/errors';
import { digestOf } from '../../src/federation/text';
import type { TenantFact } from '../../src/policy/facts/facts';
import { isSameOrigin } from '../http/forgery';
import { formOf } from '../sso/form';
import { localPath } from '../../src/federation/local-path';
import { showTooMany } from '../sso/pages';
import { signedInOf, signInOfSession } from '../sso/session';
import { pathWith, rawQueryOf } from '../sso/tenant-request';
import { callerOfSession } from '../../src/authority/sso/signed-in';
import { SessionConsents } from './consents';
import { askForConsent } from './pages';

/** The service as browsers reach it. */
export interface Issuer {
  engine: Engine;
  url: string;
  /** The path of `url`, with no slash at its end. */
  path: string;
  /** Where the SSO router is. */
  ssoPath: string;
}

interface Authorization extends CodeTerms {
  tenant: TenantFact;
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
  await issuer.engine.refresh();
  const tenant = await clientNamed(issuer.engine, id);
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
  const { engine } = issuer;
  const form = req.method === 'POST' ? await formOf(req, res) : undefined;
  const request = await readAuthorization(issuer, req);
  const { tenant, redirectUri, challenge, path } = request;
  const [caller, signIn] = [await callerOfSession(engine, signedInOf(req)), signInOfSession(req)];
  if (!caller || !signIn) return res.redirect(303, pathWith(`${issuer.ssoPath}/`, path));

  const consents = new SessionConsents(req, signIn.id);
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
  } else if (!consents.has(app) && (await mustAsk(engine, caller.user, tenant.name))) {
    await consents.save();
    const proof = consents.proofFor(path);
    return askForConsent(res, { user: caller.user, tenant: tenant.name, host, action: path, proof });
  }

  const token = await draftToken(engine, caller, { tenant: tenant.name, signIn, method: 'mapped' });
  const code = await issueCode(engine, { ...token, hasAgreed: consents.has(app) }, { redirectUri, challenge });
  if (code === undefined) showTooMany(res);
  else sendBack(issuer, res, request, { code });
}

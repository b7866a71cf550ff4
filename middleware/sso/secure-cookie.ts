import type { Request } from 'express';
import type { Answer } from '../../src/authority/sso/service';
import { randomSecret } from '../../src/base/random';
import { SignInFailure } from '../../src/federation/failure';
import { isForwardedHttps } from './browser';
import { saveSession } from './session';
import type { TenantRequest } from './tenant-request';

// express-session silently sends no secure cookie on a connection that it takes for plain HTTP. The
// sign-in would seem to work, and the person would be sent to the provider again and again.

const failure = (): SignInFailure =>
  new SignInFailure(
    'session_cookie',
    "The session cookie is secure, and the app takes this connection for plain HTTP, so the cookie is never set. The operator must set Express's 'trust proxy', and have the proxy send X-Forwarded-Proto.",
  );

const isInDoubt = (req: Request): boolean => req.session.cookie.secure === true && !req.secure;

const probeIn = (req: Request): { cttmProbe?: string } => req.session as { cttmProbe?: string };

/** Refuses where no setting of express-session's would send the cookie. */
export function requireCookiePossible(req: Request): void {
  if (isInDoubt(req) && !isForwardedHttps(req)) throw failure();
}

/**
 * express-session's own `proxy` option may believe the header where Express does not, and cannot be read
 * from here. So one more redirect tries the cookie out. Says whether it has sent that redirect.
 */
export async function probeCookie({ sso, attempt, req, res }: TenantRequest, answer: Answer): Promise<boolean> {
  if (answer.probe !== undefined) {
    if (probeIn(req).cttmProbe !== answer.probe) throw failure();
    delete probeIn(req).cttmProbe;
    return false;
  }
  if (!isInDoubt(req)) return false;
  const probe = (probeIn(req).cttmProbe = randomSecret());
  await saveSession(req);
  const ticket = await attempt.ticketFor({ ...answer, browser: undefined, probe });
  res.redirect(302, `${sso.basePath}/${attempt.tenant}/finish?ticket=${ticket}`);
  return true;
}

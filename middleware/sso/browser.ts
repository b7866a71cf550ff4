import { randomBytes } from 'node:crypto';
import type { CookieOptions, Request, Response } from 'express';
import type { Pending } from '../../src/authority/sso/pending';
import { newToken } from '../../src/authority/sso/records';
import { cookiesIn } from '../../src/client/app-address';
import { SignInFailure } from '../../src/federation/failure';
import { SSO_LIMITS } from '../../src/federation/limits';
import { digestOf } from '../../src/federation/text';
import type { Site } from './options';

// Each sign-in has a cookie of its own, outside the session, so that two tabs never write over each other.

const MOST_COOKIES = 20;

export const isForwardedHttps = (req: Request): boolean => /^https\b/i.test(req.get('X-Forwarded-Proto') ?? '');

function cookieKind({ baseUrl }: Site, req: Request): { prefix: string; options: CookieOptions } {
  const isProxied = baseUrl.startsWith('https:') && isForwardedHttps(req);
  const secure = req.secure || isProxied;
  // A sibling domain cannot plant a __Host- cookie.
  return { prefix: `${secure ? '__Host-' : ''}cttm.`, options: { httpOnly: true, sameSite: 'lax', path: '/', secure } };
}

/** The oldest first. */
function ourCookies(req: Request, prefix: string): [name: string, value: string][] {
  return cookiesIn(req.headers.cookie).filter(
    ([name]) => name.startsWith(prefix) && /^[\da-f]{12}$/.test(name.slice(prefix.length)),
  );
}

export function markBrowser(site: Site, req: Request, res: Response): Pending['browser'] {
  const { prefix, options } = cookieKind(site, req);
  for (const [name] of ourCookies(req, prefix).slice(0, 1 - MOST_COOKIES)) res.clearCookie(name, options);
  const [id, secret] = [randomBytes(6).toString('hex'), newToken()];
  res.cookie(prefix + id, secret, { ...options, maxAge: SSO_LIMITS.pendingMs + 60_000 });
  return { id, digest: digestOf(secret) };
}

/** Only for a GET: the cookie does not come with a POST from another site. */
export function requireSameBrowser(site: Site, req: Request, res: Response, { id, digest }: Pending['browser']): void {
  const { prefix, options } = cookieKind(site, req);
  if (!ourCookies(req, prefix).some(([name, value]) => name === prefix + id && digestOf(value) === digest)) {
    throw new SignInFailure(
      'other_browser',
      `The answer came in a browser that did not start this sign-in, that blocks cookies, or that started it at another address than ${site.baseUrl}.`,
    );
  }
  res.clearCookie(prefix + id, options);
}

const SIGNED_OUT = { name: 'signed-out', keptMs: 30 * 24 * 3_600_000 };

/** The provider's own session may outlive a logout, and would make the next visitor the same person. */
export function markSignedOut(site: Site, req: Request, res: Response): void {
  const { prefix, options } = cookieKind(site, req);
  res.cookie(prefix + SIGNED_OUT.name, '1', { ...options, maxAge: SIGNED_OUT.keptMs });
}

export function hasSignedOut(site: Site, req: Request): boolean {
  const mark = cookieKind(site, req).prefix + SIGNED_OUT.name;
  return cookiesIn(req.headers.cookie).some(([name, value]) => name === mark && value === '1');
}

export function unmarkSignedOut(site: Site, req: Request, res: Response): void {
  const { prefix, options } = cookieKind(site, req);
  if (hasSignedOut(site, req)) res.clearCookie(prefix + SIGNED_OUT.name, options);
}

import { randomBytes } from 'node:crypto';
import type { CookieOptions, Request, Response } from 'express';
import type { Browser, BrowserMark, SsoService } from '../../src/authority/sso/service';
import { cookiesIn } from '../../src/client/app-address';
import { SignInFailure } from '../../src/federation/failure';
import { SSO_LIMITS } from '../../src/federation/limits';
import { digestOf } from '../../src/federation/text';

// Each sign-in has a cookie of its own, outside the session, so that two tabs never write over each other.

const MOST_COOKIES = 20;

export const isForwardedHttps = (req: Request): boolean => /^https\b/i.test(req.get('X-Forwarded-Proto') ?? '');

function cookieKind({ baseUrl }: SsoService, req: Request): { prefix: string; options: CookieOptions } {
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

function markBrowser(sso: SsoService, req: Request, res: Response): BrowserMark {
  const { prefix, options } = cookieKind(sso, req);
  for (const [name] of ourCookies(req, prefix).slice(0, 1 - MOST_COOKIES)) res.clearCookie(name, options);
  const [id, secret] = [randomBytes(6).toString('hex'), randomBytes(20).toString('hex')];
  res.cookie(prefix + id, secret, { ...options, maxAge: SSO_LIMITS.pendingMs + 60_000 });
  return { id, digest: digestOf(secret) };
}

/** Only for a GET: the cookie does not come with a POST from another site. */
function requireSameBrowser(sso: SsoService, req: Request, res: Response, { id, digest }: BrowserMark): void {
  const { prefix, options } = cookieKind(sso, req);
  if (!ourCookies(req, prefix).some(([name, value]) => name === prefix + id && digestOf(value) === digest)) {
    throw new SignInFailure(
      'other_browser',
      `The answer came in a browser that did not start this sign-in, that blocks cookies, or that started it at another address than ${sso.baseUrl}.`,
    );
  }
  res.clearCookie(prefix + id, options);
}

const SIGNED_OUT = { name: 'signed-out', keptMs: 30 * 24 * 3_600_000 };

/** The provider's own session may outlive a logout, and would make the next visitor the same person. */
export function markSignedOut(sso: SsoService, req: Request, res: Response): void {
  const { prefix, options } = cookieKind(sso, req);
  res.cookie(prefix + SIGNED_OUT.name, '1', { ...options, maxAge: SIGNED_OUT.keptMs });
}

function hasSignedOut(sso: SsoService, req: Request): boolean {
  const mark = cookieKind(sso, req).prefix + SIGNED_OUT.name;
  return cookiesIn(req.headers.cookie).some(([name, value]) => name === mark && value === '1');
}

export function unmarkSignedOut(sso: SsoService, req: Request, res: Response): void {
  const { prefix, options } = cookieKind(sso, req);
  if (hasSignedOut(sso, req)) res.clearCookie(prefix + SIGNED_OUT.name, options);
}

export function browserOf(sso: SsoService, req: Request, res: Response): Browser {
  return {
    ip: req.ip ?? '',
    hasSignedOut: () => hasSignedOut(sso, req),
    mark: () => markBrowser(sso, req, res),
    requireMark: (mark) => requireSameBrowser(sso, req, res, mark),
  };
}

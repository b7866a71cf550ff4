import { hash } from 'node:crypto';
import type { CookieOptions, Request, Response } from 'express';
import type { Issued } from '../../src/authority/tokens/service';
import { APP_PATH, type AppAddress, cookieName, cookiesIn, isSecure } from '../../src/client/app-address';
import { returnPath, withoutQuery } from './return-path';

// The cookies on an app's own host: its token, and the sign-ins that are under way.

const LOGIN_MS = 15 * 60_000;
/** Each unfinished sign-in has a cookie, so that two tabs never write over each other. Proxies bound their total size. */
const MOST_LOGINS = 4;
const BYTES_IN_LOGIN = 1_000;
/** A cookie holds 4,096 characters. */
const PART_LENGTH = 3_000;

const optionsFor = (app: AppAddress): CookieOptions => ({
  httpOnly: true,
  sameSite: 'lax',
  path: '/',
  secure: isSecure(app),
});

export function setTokenCookie(res: Response, app: AppAddress, { token, lastsMs }: Issued): void {
  res.cookie(cookieName(app, 'token'), token, { ...optionsFor(app), maxAge: lastsMs });
}

export function clearTokenCookie(res: Response, app: AppAddress): void {
  res.clearCookie(cookieName(app, 'token'), optionsFor(app));
}

export interface Login {
  verifier: string;
  returnTo: string;
}

const stateOf = (verifier: string): string => hash('sha256', `state ${verifier}`).slice(0, 32);
const loginCookie = (app: AppAddress, state = ''): string => `${cookieName(app, 'login')}.${state}`;
const encode = (text: string): string => Buffer.from(text).toString('base64url');
const decode = (text: string): string => Buffer.from(text, 'base64url').toString();
const fitsLogin = (link: string): boolean => Buffer.byteLength(link) <= BYTES_IN_LOGIN;

/** A longer link is split over these. There is one pair for all tabs, and only the callback is sent it. */
const LINK_COOKIES = ['cttm-link.0', 'cttm-link.1'];
const linkOptionsFor = (app: AppAddress): CookieOptions => ({ ...optionsFor(app), path: `${APP_PATH}/callback` });

function keepLongLink(res: Response, app: AppAddress, state: string, link: string): void {
  for (const [at, name] of LINK_COOKIES.entries()) {
    const part = encode(link).slice(at * PART_LENGTH, (at + 1) * PART_LENGTH);
    res.cookie(name, `${state}.${part}`, { ...linkOptionsFor(app), maxAge: LOGIN_MS });
  }
}

function takeLongLink(cookies: Map<string, string>, res: Response, app: AppAddress, state: string): string | undefined {
  const parts = LINK_COOKIES.map((name) => cookies.get(name)?.split('.') ?? []);
  if (parts.some(([owner]) => owner !== state)) return undefined;
  for (const name of LINK_COOKIES) res.clearCookie(name, linkOptionsFor(app));
  return decode(parts.map(([, part]) => part).join(''));
}

/** Gives the `state` by which the callback finds it. */
export function keepLogin(req: Request, res: Response, app: AppAddress, { verifier, returnTo }: Login): string {
  const unfinished = cookiesIn(req.headers.cookie).filter(
    ([name]) => name.startsWith(loginCookie(app)) && /^[\w.-]+$/.test(name),
  );
  for (const [name] of unfinished.slice(0, 1 - MOST_LOGINS)) res.clearCookie(name, optionsFor(app));
  const state = stateOf(verifier);
  const short = [returnTo, withoutQuery(returnTo)].find(fitsLogin) ?? '/';
  res.cookie(loginCookie(app, state), `${verifier}.${encode(short)}`, { ...optionsFor(app), maxAge: LOGIN_MS });
  if (short !== returnTo) keepLongLink(res, app, state, returnTo);
  return state;
}

export function takeLogin(req: Request, res: Response, app: AppAddress, state = ''): Login | undefined {
  const cookies = new Map(cookiesIn(req.headers.cookie));
  const [verifier, short = ''] = cookies.get(loginCookie(app, state))?.split('.') ?? [];
  if (verifier === undefined || stateOf(verifier) !== state) return undefined;
  res.clearCookie(loginCookie(app, state), optionsFor(app));
  return { verifier, returnTo: returnPath(takeLongLink(cookies, res, app, state) ?? decode(short)) ?? '/' };
}

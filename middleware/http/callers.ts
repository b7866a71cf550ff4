import type { Request } from 'express';
import type { Credentials } from '../../src/authority/callers/credentials';
import { CttmError } from '../../src/base/errors';
import { signedInOf } from '../sso/session';

/** An app's own sign-in: gives a user's full name, or `undefined` for nobody. */
export type UserOf = (req: Request) => string | undefined | null | Promise<string | undefined | null>;

export function readUserOf(user: unknown): UserOf | undefined {
  if (user === undefined || typeof user === 'function') return user as UserOf | undefined;
  throw new CttmError('invalid', "user must be a function of the request, such as (req) => 'bob@UTSA'.");
}

export function readLoginUrl(loginUrl: unknown, option = 'loginUrl'): string | undefined {
  if (loginUrl === undefined || (typeof loginUrl === 'string' && loginUrl !== '')) return loginUrl;
  throw new CttmError('invalid', `${option} must be a path or a URL, such as '/sso'.`);
}

/** The tokens that a request carries in headers. */
export function tokensOf({ headers }: Request): string[] {
  const bearer = headers.authorization && /^Bearer +(\S+)$/i.exec(headers.authorization)?.[1];
  const other = headers['x-auth-token'];
  const tokens = bearer ? [bearer] : [];
  if (typeof other === 'string' && other !== '') tokens.push(other);
  return tokens;
}

/** What a request carries by HTTP Basic. */
export function basicOf({ headers }: Request): { name: string; password: string } | undefined {
  const pair = Buffer.from(/^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '', 'base64').toString();
  const colon = pair.indexOf(':');
  return colon < 0 ? undefined : { name: pair.slice(0, colon), password: pair.slice(colon + 1) };
}

export function credentialsOf(req: Request, userOf: UserOf | undefined): Credentials {
  return {
    tokens: tokensOf(req),
    cookies: req.headers.cookie,
    signedIn: signedInOf(req),
    appUser: userOf && (() => userOf(req)),
  };
}

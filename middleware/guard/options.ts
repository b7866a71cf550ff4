import type { Request, Response } from 'express';
import { CttmError } from '../../src/base/errors';
import { readFlag, readOptions } from '../../src/base/values';
import { readLoginUrl, readUserOf, type UserOf } from '../http/callers';

/** May be async. It runs only when somebody is signed in. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that it fits a route with any parameters
export type Loader = (req: Request<any>) => unknown;

export interface GuardOptions {
  /** Where a browser is sent to sign in. It gets `?returnTo=`. */
  loginUrl?: string;
  /** The app's own sign-in, in place of the SSO router's session. */
  user?: UserOf;
  /** Gives the object that conditions read as `context`, such as `{ mfa: true }`. */
  context?: Loader;
  /** Answers a denial in place of the plain 403. The status is already set, and the route does not run. */
  onDenied?: (req: Request, res: Response, denial: { user: string; permissions: string[] }) => unknown;
}

export interface RouteOptions {
  /** Loads what conditions read as `resource`, only for a user who could be allowed. With none, the answer is 404. */
  resource?: Loader;
  /** Lets in whoever may hold the permission for some resource. The route must then list by `access.filter` or `reach`. */
  some?: boolean;
  /** In place of the guard's own. */
  context?: Loader;
}

function readLoader(value: unknown, name: string): Loader | undefined {
  if (value === undefined || typeof value === 'function') return value as Loader | undefined;
  throw new CttmError('invalid', `${name} must be a function of the request.`);
}

export function readGuardOptions(options: GuardOptions | undefined): GuardOptions {
  const { loginUrl, user, context, onDenied } = readOptions(
    options,
    ['loginUrl', 'user', 'context', 'onDenied'],
    'createGuard',
  );
  if (onDenied !== undefined && typeof onDenied !== 'function') {
    throw new CttmError('invalid', 'onDenied must be a function of the request and the response.');
  }
  return {
    loginUrl: readLoginUrl(loginUrl),
    user: readUserOf(user),
    context: readLoader(context, 'context'),
    onDenied: onDenied as GuardOptions['onDenied'],
  };
}

/** Takes a route's options off the end of its permissions. */
export function splitRouteOptions(given: unknown[]): [permissions: unknown[], options: RouteOptions] {
  if (Object.prototype.toString.call(given.at(-1)) !== '[object Object]') return [given, {}];
  const options = readOptions(given.at(-1), ['resource', 'some', 'context'], 'a guard');
  const [resource, some] = [readLoader(options.resource, 'resource'), readFlag(options.some, 'some')];
  if (resource && some) {
    throw new CttmError('invalid', 'Give a guard resource for one thing, or some for a list, and not both.');
  }
  return [given.slice(0, -1), { resource, some, context: readLoader(options.context, 'context') }];
}

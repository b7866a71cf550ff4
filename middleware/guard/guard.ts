import type { NextFunction, Request, Response } from 'express';
import type { Authority } from '../../src/authority/authority';
import type { PermissionName } from '../../src/authority/name-types';
import type { Client } from '../../src/client/client';
import type { Caller } from '../../src/policy/decisions/callers';
import { CttmError } from '../../src/base/errors';
import { readOptions } from '../../src/base/values';
import { readLoginUrl, readUserOf, type UserOf } from '../callers';
import { asError, isUnavailable, whereOf } from '../problems';
import { askToSignIn, turnAway } from './answers';
import { deciderFor } from './decider';
import { compilePermissions, type PermissionOf } from './permissions';

export interface Access {
  /** The user's full name. */
  user: string;
  /** Await it: a promise is truthy whatever the answer. */
  can<P extends string>(permission: PermissionName<P>): Promise<boolean>;
}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- Express's types are extended this way.
  namespace Express {
    interface Request {
      /** Set by a cttm guard once it knows who is asking. */
      access?: Access;
    }
  }
}

export interface GuardOptions {
  /** Where a browser is sent to sign in. It gets `?returnTo=`. */
  loginUrl?: string;
  /** The app's own sign-in, in place of the SSO router's session. */
  user?: UserOf;
  /** Answers a denial in place of the plain 403. The status is already set, and the route does not run. */
  onDenied?: (req: Request, res: Response, denial: { user: string; permissions: string[] }) => unknown;
}

/** Generic, so that a route keeps the types of its own parameters. */
type Middleware = <P>(req: Request<P>, res: Response, next: NextFunction) => void;

type Needs = <P extends string[]>(
  ...permissions: { [K in keyof P]: PermissionName<P[K]> | PermissionOf }
) => Middleware;

export interface Guard {
  /** Lets in a user who holds all of the permissions. */
  require: Needs;
  /** Lets in a user who holds one of them. */
  any: Needs;
  /** Lets everyone in, and sets `req.access` for whoever is signed in. */
  identify(): Middleware;
}

function readGuardOptions(options: GuardOptions | undefined): GuardOptions {
  const { loginUrl, user, onDenied } = readOptions(options, ['loginUrl', 'user', 'onDenied'], 'createGuard');
  if (onDenied !== undefined && typeof onDenied !== 'function') {
    throw new CttmError('invalid', 'onDenied must be a function of the request and the response.');
  }
  return { loginUrl: readLoginUrl(loginUrl), user: readUserOf(user), onDenied: onDenied as GuardOptions['onDenied'] };
}

/** Goes on only on a plain yes. Express 4 does not catch a rejection, so this does. */
function middleware(admits: (req: Request, res: Response) => Promise<boolean>): Middleware {
  return function cttmGuard(request, res, next) {
    const req = request as Request;
    admits(req, res)
      .then((isAdmitted) => isAdmitted && next())
      .catch((error: unknown) =>
        isUnavailable(error) && !res.headersSent ? turnAway(req, res, error) : next(asError(error)),
      );
  };
}

/**
 * Makes route guards, on an authority or on a client for a service. A malformed permission throws when its route is set up.
 * @example app.get('/discount', guard.require('discount%AVIS'), showDiscount);
 */
export function createGuard(authority: Authority | Client, options?: GuardOptions): Guard {
  const { loginUrl, user, onDenied } = readGuardOptions(options);
  const decider = deciderFor(authority, user);

  async function identify(req: Request): Promise<Caller | undefined> {
    const caller = await decider.identify(req);
    req.access = caller && {
      user: caller.user,
      can: async (permission) =>
        typeof permission === 'string' && (await decider.decide(caller, [permission]))[0] === true,
    };
    return caller;
  }

  function needing(quantifier: 'every' | 'some', wanted: unknown[]): Middleware {
    const compiled = compilePermissions(wanted, decider.vet);
    return middleware(async (req, res) => {
      const caller = await identify(req);
      const permissions: string[] = [];
      // A permission's function may rely on somebody being signed in.
      if (caller) for (const permissionOf of compiled) permissions.push(await permissionOf(req));
      const answers = caller ? await decider.decide(caller, permissions) : [];
      const allowed = caller !== undefined && permissions[quantifier]((_, at) => answers[at] === true);
      if (decider.events.isHeard('decision')) {
        decider.events.emit('decision', {
          user: caller?.user,
          permissions: [...permissions],
          allowed,
          ...whereOf(req),
        });
      }
      if (allowed) return true;

      if (!caller) askToSignIn(req, res, loginUrl);
      else if (onDenied) await onDenied(req, res.status(403), { user: caller.user, permissions });
      else {
        const lacking = permissions.filter((permission, at) => permission !== '' && !answers[at]);
        const needed = lacking.join(quantifier === 'every' ? ' and ' : ' or ') || 'a permission that does not exist';
        turnAway(req, res, { code: 'forbidden', message: `This needs ${needed}.` });
      }
      return false;
    });
  }

  return {
    require: (...permissions) => needing('every', permissions),
    any: (...permissions) => needing('some', permissions),
    identify: () => middleware(async (req) => (await identify(req), true)),
  };
}

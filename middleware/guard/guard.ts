import type { NextFunction, Request, Response } from 'express';
import type { Authority } from '../../src/authority/authority';
import { localDecider } from '../../src/authority/guard/decider';
import { Gate, type Judge, type RequestAccess, type Verdict } from '../../src/authority/guard/gate';
import type { PermissionName } from '../../src/authority/name-types';
import { andThen, type Eventually } from '../../src/base/steps';
import { type Client, remoteOf } from '../../src/client/client';
import { remoteDecider } from '../../src/client/decider';
import { credentialsOf } from '../http/callers';
import { asError, isUnavailable, whereOf } from '../http/problems';
import { askToSignIn, turnAway } from './answers';
import { type GuardOptions, readGuardOptions, type RouteOptions, splitRouteOptions } from './options';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- Express's types are extended this way.
  namespace Express {
    interface Request {
      /** Set by `guard.require` and `guard.any`. After `guard.identify` it is undefined if nobody is signed in. */
      access: RequestAccess;
    }
  }
}

/** Generic, so that a route keeps the types of its own parameters. */
type Middleware = <P>(req: Request<P>, res: Response, next: NextFunction) => void;

type PermissionOf = (req: Request) => string | Promise<string>;

type Permissions<P extends string[]> = { [K in keyof P]: PermissionName<P[K]> | PermissionOf };

interface Needs {
  <P extends string[]>(...permissions: Permissions<P>): Middleware;
  <P extends string[]>(...permissionsAndOptions: [...Permissions<P>, RouteOptions]): Middleware;
}

export interface Guard {
  /**
   * Lets in a user who holds all of the permissions.
   * @example guard.require('edit%:tenant', { resource: (req) => Doc.findOne({ _id: req.params.id, tenant: req.access.tenant }) })
   */
  require: Needs;
  /** Lets in a user who holds one of them. */
  any: Needs;
  /** Lets everyone in, and sets `req.access` for whoever is signed in. */
  identify(): Middleware;
}

/**
 * Makes route guards, on an authority or on a client for a service. A malformed permission throws when its route is set up.
 * @example app.get('/discount', guard.require('discount%AVIS'), showDiscount);
 */
export function createGuard(authority: Authority | Client, options?: GuardOptions): Guard {
  const { loginUrl, user: userOf, onDenied, context: guardsContext } = readGuardOptions(options);
  const remote = remoteOf(authority);
  const gate = new Gate<Request>(remote ? remoteDecider(remote) : localDecider(authority), whereOf);

  /** Says whether the route may run. If it may not, the request has been answered. */
  function obey(verdict: Verdict, req: Request, res: Response): Eventually<boolean> {
    if (verdict.outcome === 'allowed') return true;
    if (verdict.outcome === 'forbidden') {
      const { user, permissions, message } = verdict;
      if (onDenied) return andThen(onDenied(req, res.status(403), { user, permissions }), () => false);
      turnAway(req, res, { code: 'forbidden', message });
    } else if (verdict.outcome === 'not_found')
      turnAway(req, res, { code: 'not_found', message: 'There is nothing here.' });
    else askToSignIn(req, res, loginUrl);
    return false;
  }

  /** Goes on only on a plain yes, and in the same tick if the answers are at hand. Express 4 does not catch a rejection, so this does. */
  function middleware(judge: Judge<Request>): Middleware {
    return function cttmGuard(request, res, next) {
      const req = request as Request;
      const fail = (error: unknown): void =>
        isUnavailable(error) && !res.headersSent ? turnAway(req, res, error) : next(asError(error));
      let mayRun: Eventually<boolean>;
      try {
        const visit = { request: req, credentials: credentialsOf(req, userOf), response: res };
        mayRun = andThen(judge(visit), (verdict) => obey(verdict, req, res));
      } catch (error) {
        return fail(error);
      }
      if (mayRun === true) next();
      else if (mayRun)
        Promise.resolve(mayRun)
          .then((isAllowed) => isAllowed && next())
          .catch(fail);
    };
  }

  function needing(quantifier: 'every' | 'some', given: unknown[]): Middleware {
    const [permissions, { resource, some, context = guardsContext }] = splitRouteOptions(given);
    return middleware(gate.needing(quantifier, permissions, { resource, some, context }));
  }

  return {
    require: (...given: unknown[]) => needing('every', given),
    any: (...given: unknown[]) => needing('some', given),
    identify: () => middleware(gate.identifying(guardsContext)),
  };
}

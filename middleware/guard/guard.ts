import type { NextFunction, Request, Response } from 'express';
import { type Access, readPassed } from '../../src/authority/access/access';
import type { Authority } from '../../src/authority/authority';
import type { PermissionName } from '../../src/authority/name-types';
import { Warnings } from '../../src/authority/warnings';
import type { Client } from '../../src/client/client';
import type { Caller } from '../../src/policy/decisions/callers';
import { asError, isUnavailable, whereOf } from '../http/problems';
import { runSteps, settled, type Steps } from '../../src/base/steps';
import { askToSignIn, turnAway } from './answers';
import { deciderFor } from './decider';
import { type GuardOptions, type Loader, readGuardOptions, type RouteOptions, splitRouteOptions } from './options';
import { compilePermissions, type PermissionOf, tenantOfRoute } from './permissions';

/** The `Access` that a guard leaves on the request. */
export interface RequestAccess extends Access {
  /**
   * The route's tenant as first written, so `/ACME` and `/acme` give the same. It is that of the route's
   * parameter, or else of the guard's permissions. A route that names no single tenant has none.
   */
  tenant: string;
  /** What the guard's `resource` function gave. */
  resource?: unknown;
}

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

/** Goes on only on a plain yes, and with no promise if the answers are at hand. Express 4 does not catch a rejection, so this does. */
function middleware(admits: (req: Request, res: Response) => Steps<boolean>): Middleware {
  return function cttmGuard(request, res, next) {
    const req = request as Request;
    const fail = (error: unknown): void =>
      isUnavailable(error) && !res.headersSent ? turnAway(req, res, error) : next(asError(error));
    let verdict: boolean | Promise<boolean>;
    try {
      verdict = runSteps(admits(req, res));
    } catch (error) {
      return fail(error);
    }
    if (verdict === true) next();
    else if (verdict) verdict.then((isAdmitted) => isAdmitted && next()).catch(fail);
  };
}

/** An id in the address that cannot be an ObjectId names no document, though Mongoose throws for it. */
function* load(resourceOf: Loader, req: Request): Steps<unknown> {
  try {
    return readPassed({ resource: yield* settled(resourceOf(req)) }).resource;
  } catch (error) {
    const { name, kind } = Object(error) as { name?: unknown; kind?: unknown };
    if (name === 'CastError' && kind === 'ObjectId') return undefined;
    throw error;
  }
}

/**
 * Makes route guards, on an authority or on a client for a service. A malformed permission throws when its route is set up.
 * @example app.get('/discount', guard.require('discount%AVIS'), showDiscount);
 */
export function createGuard(authority: Authority | Client, options?: GuardOptions): Guard {
  const { loginUrl, user, onDenied, context: guardsContext } = readGuardOptions(options);
  const decider = deciderFor(authority, user);
  const unknownUsers = new Warnings('CTTM_UNKNOWN_USER');

  /** Sets `req.access`. The app's functions run only once somebody is known to be signed in. */
  function* identify(
    req: Request,
    contextOf: Loader | undefined,
  ): Steps<{ caller: Caller; context: unknown } | undefined> {
    const caller = yield* settled(decider.identify(req));
    const { tenant, resource } = req.access ?? {};
    if (!caller) return void ((req as Partial<Request>).access = undefined);
    yield* settled(decider.keep?.(req.res as Response, caller, []));
    const context = contextOf && readPassed({ context: yield* settled(contextOf(req)) }).context;
    req.access = Object.assign(decider.accessOf(caller, context), { tenant }, resource !== undefined && { resource });
    return { caller, context };
  }

  function setTenant(req: Request, tenant: string | undefined): void {
    if (tenant !== undefined) req.access.tenant = decider.spell(tenant) ?? tenant;
  }

  function tell(req: Request, caller: Caller | undefined, permissions: string[], allowed: boolean): void {
    if (!decider.events.isHeard('decision')) return;
    decider.events.emit('decision', { user: caller?.user, permissions: [...permissions], allowed, ...whereOf(req) });
  }

  async function deny(
    req: Request,
    res: Response,
    caller: Caller,
    permissions: string[],
    needed: string,
  ): Promise<void> {
    const fault = decider.faultOf(caller.user);
    if (fault) unknownUsers.give(`A guard denied the name that its user function gave. ${fault}`);
    if (onDenied) await onDenied(req, res.status(403), { user: caller.user, permissions });
    else turnAway(req, res, { code: 'forbidden', message: [`This needs ${needed}.`, fault ?? []].flat().join(' ') });
  }

  function needing(quantifier: 'every' | 'some', given: unknown[]): Middleware {
    const [wanted, { resource: resourceOf, context: contextOf = guardsContext }] = splitRouteOptions(given);
    const compiled = compilePermissions(wanted, decider.vet);
    return middleware(function* (req, res) {
      const asker = yield* identify(req, contextOf);
      if (!asker) {
        tell(req, undefined, [], false);
        askToSignIn(req, res, loginUrl);
        return false;
      }
      const { caller, context } = asker;
      const permissions: string[] = [];
      for (const { nameFor } of compiled) permissions.push(yield* settled(nameFor(req)));
      const tenant = tenantOfRoute(req, compiled, permissions);
      yield* settled(decider.keep?.(res, caller, tenant === undefined ? permissions : [...permissions, tenant]));
      const suffice = (answers: boolean[]): boolean => permissions[quantifier]((_, at) => answers[at] === true);

      let answers = yield* settled(
        resourceOf
          ? decider.couldAllow(caller, permissions, context)
          : decider.decide(caller, permissions, { context }),
      );
      setTenant(req, tenant);
      if (resourceOf && suffice(answers)) {
        const resource = yield* load(resourceOf, req);
        if (resource === undefined || resource === null) {
          turnAway(req, res, { code: 'not_found', message: 'There is nothing here.' });
          return false;
        }
        answers = yield* settled(decider.decide(caller, permissions, { resource, context }));
        if (suffice(answers)) req.access.resource = resource;
      }
      tell(req, caller, permissions, suffice(answers));
      if (suffice(answers)) return true;

      const lacking = permissions.filter((permission, at) => permission !== '' && !answers[at]);
      const needed = lacking.join(quantifier === 'every' ? ' and ' : ' or ') || 'a permission that does not exist';
      yield* settled(deny(req, res, caller, permissions, needed));
      return false;
    });
  }

  return {
    require: (...given: unknown[]) => needing('every', given),
    any: (...given: unknown[]) => needing('some', given),
    identify: () =>
      middleware(function* (req, res) {
        const asker = yield* identify(req, guardsContext);
        if (!asker) return true;
        const tenant = tenantOfRoute(req, [], []);
        yield* settled(decider.keep?.(res, asker.caller, tenant === undefined ? 'all' : [tenant]));
        setTenant(req, tenant);
        return true;
      }),
  };
}

import { CttmError } from '../../base/errors';
import type { Where } from '../../base/events';
import { type Eventually, runSteps, settled, type Steps } from '../../base/steps';
import type { Caller } from '../../policy/decisions/callers';
import { readName } from '../../policy/facts/names';
import { readPassed } from '../access/access';
import { Warnings } from '../warnings';
import type { Decider } from './decider';
import { type Compiled, compilePermissions, tenantOfRoute } from './permissions';
import type { GuardedRequest, RequestAccess, Verdict, Visit } from './visit';

export type { RequestAccess, Verdict };

/** Gives a promise only if it had to wait, so that a request whose answers are at hand goes on in the same tick. */
export type Judge<R extends GuardedRequest> = (visit: Visit<R>) => Eventually<Verdict>;

/** The app's functions that give what conditions read. They run only once somebody is known to be signed in. */
interface Loaders<R> {
  resource?: (request: R) => unknown;
  context?: (request: R) => unknown;
}

interface RouteOptions<R> extends Loaders<R> {
  /** It is enough that some resource might allow. */
  some?: boolean;
}

interface Route<R> extends RouteOptions<R> {
  quantifier: 'every' | 'some';
  compiled: Compiled[];
}

interface Asker {
  caller: Caller;
  context: unknown;
  access: RequestAccess;
}

const ALLOWED: Verdict = { outcome: 'allowed' };

/** An id in the address that cannot be an ObjectId names no document, though Mongoose throws for it. */
function* load<R>(resourceOf: (request: R) => unknown, request: R): Steps<unknown> {
  try {
    return readPassed({ resource: yield* settled(resourceOf(request)) }).resource;
  } catch (error) {
    const { name, kind } = Object(error) as { name?: unknown; kind?: unknown };
    if (name === 'CastError' && kind === 'ObjectId') return undefined;
    throw error;
  }
}

function faultInName(user: string): string | undefined {
  try {
    readName(user, ['user']);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** A guard's logic, for any web framework: it takes a request's credentials, sets its `access`, and gives a verdict. */
export class Gate<R extends GuardedRequest> {
  private readonly unknownUsers = new Warnings('CTTM_UNKNOWN_USER');

  constructor(
    private readonly decider: Decider,
    private readonly whereOf: (request: R) => Where,
  ) {}

  /** Allows a user who holds every one of the permissions, or some. It throws at once for a malformed one. */
  needing(quantifier: 'every' | 'some', permissions: unknown[], options: RouteOptions<R>): Judge<R> {
    const route = { ...options, quantifier, compiled: compilePermissions(permissions, this.decider.vet) };
    const fault = route.resource && this.faultInTypes(route.compiled.flatMap(({ stem }) => stem ?? []));
    if (fault) throw new CttmError('invalid', fault);
    return (visit) => runSteps(this.judge(visit, route));
  }

  /** Allows everyone, and sets `access` for whoever is signed in. */
  identifying(contextOf: Loaders<R>['context']): Judge<R> {
    return (visit) => runSteps(this.welcome(visit, contextOf));
  }

  private *welcome(visit: Visit<R>, contextOf: Loaders<R>['context']): Steps<Verdict> {
    const asker = yield* this.identify(visit, contextOf);
    if (!asker) return ALLOWED;
    const tenant = tenantOfRoute(visit.request, [], []);
    yield* settled(this.decider.keep?.(visit.response, asker.caller, tenant === undefined ? 'all' : [tenant]));
    this.setTenant(asker.access, tenant);
    return ALLOWED;
  }

  private *judge(visit: Visit<R>, route: Route<R>): Steps<Verdict> {
    const { decider } = this;
    const { request, response } = visit;
    const { quantifier, compiled, resource: resourceOf, some } = route;
    const asker = yield* this.identify(visit, route.context);
    if (!asker) {
      this.tell(request, undefined, [], false);
      return { outcome: 'unauthenticated' };
    }
    const { caller, context, access } = asker;
    const permissions: string[] = [];
    for (const { fixed, nameFor } of compiled) permissions.push(fixed ?? (yield* settled(nameFor(request))));
    const tenant = tenantOfRoute(request, compiled, permissions);
    const loading = decider.keep?.(response, caller, tenant === undefined ? permissions : [...permissions, tenant]);
    if (loading) yield loading;
    const suffice = (answers: boolean[]): boolean => permissions[quantifier]((_, at) => answers[at] === true);

    let answers = yield* settled(
      resourceOf || some
        ? decider.couldAllow(caller, permissions, context)
        : decider.decide(caller, permissions, { context }),
    );
    this.setTenant(access, tenant);
    if (resourceOf && suffice(answers)) {
      // Again, since the catalog may have changed, and a function may name a permission.
      const fault = this.faultInTypes(permissions);
      if (fault) throw new Error(fault);
      const resource = yield* load(resourceOf, request);
      if (resource === undefined || resource === null) return { outcome: 'not_found' };
      answers = yield* settled(decider.decide(caller, permissions, { resource, context }));
      if (suffice(answers)) access.resource = resource;
    }
    const isAllowed = suffice(answers);
    this.tell(request, caller, permissions, isAllowed);
    if (isAllowed) return ALLOWED;

    const lacking = permissions.filter((permission, at) => permission !== '' && !answers[at]);
    const needed = lacking.join(quantifier === 'every' ? ' and ' : ' or ') || 'a permission that does not exist';
    return this.denial(caller, permissions, needed);
  }

  /** Sets the request's `access`, with the tenant and the resource that an earlier guard found. */
  private *identify(
    { request, credentials, response }: Visit<R>,
    contextOf: Loaders<R>['context'],
  ): Steps<Asker | undefined> {
    const { decider } = this;
    const caller = yield* settled(decider.identify(credentials));
    const { tenant, resource } = request.access ?? {};
    if (!caller) {
      request.access = undefined;
      return undefined;
    }
    const loading = decider.keep?.(response, caller, []);
    if (loading) yield loading;
    const context = contextOf && readPassed({ context: yield* settled(contextOf(request)) }).context;
    const access = decider.accessOf(caller, context) as RequestAccess;
    access.tenant = tenant as string;
    if (resource !== undefined) access.resource = resource;
    request.access = access;
    return { caller, context, access };
  }

  /** Read as the wrong type, document 12 would pass for project 12. */
  private faultInTypes(permissions: string[]): string | undefined {
    const types = new Set(permissions.flatMap((each) => this.decider.typeOf(each) ?? []));
    if (types.size < 2) return undefined;
    return `One guard cannot pass a resource to permissions about ${[...types].join(' and ')}. Use a guard for each type.`;
  }

  private setTenant(access: RequestAccess, tenant: string | undefined): void {
    if (tenant !== undefined) access.tenant = this.decider.spell(tenant) ?? tenant;
  }

  private tell(request: R, caller: Caller | undefined, permissions: string[], allowed: boolean): void {
    const { events } = this.decider;
    if (!events.isHeard('decision')) return;
    events.emit('decision', { user: caller?.user, permissions: [...permissions], allowed, ...this.whereOf(request) });
  }

  private denial({ user }: Caller, permissions: string[], needed: string): Verdict {
    const fault = faultInName(user) ?? this.decider.absenceOf?.(user);
    if (fault) this.unknownUsers.give(`A guard denied the name that its user function gave. ${fault}`);
    return {
      outcome: 'forbidden',
      user,
      permissions,
      message: [`This needs ${needed}.`, fault ?? []].flat().join(' '),
    };
  }
}

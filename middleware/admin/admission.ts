import type { Request } from 'express';
import type { Budget } from '../../src/engine/work/budget';
import { budgetFor } from '../../src/engine/requests';
import { CttmError } from '../../src/base/errors';
import type { Engine } from '../../src/engine/engine';
import { type Caller, requireRight } from '../../src/policy/decisions/callers';
import { readTenantName } from '../../src/policy/facts/names';
import { credentialsOf, tokensOf } from '../http/callers';
import { requireSameOrigin } from '../http/forgery';
import { identify } from '../../src/authority/callers/identify';
import { isUpload } from '../http/request-body';
import type { AdminSettings } from './options';
import { needsOf, type Route } from './route';
import { throttle } from '../../src/authority/callers/throttle';

export async function callerOf(
  engine: Engine,
  settings: AdminSettings,
  req: Request,
): Promise<Caller | 'operator' | undefined> {
  // What any process acknowledged before this request counts for all of it, a key's revocation too.
  await engine.refresh();
  return tokensOf(req).some(settings.isOperatorKey) ? 'operator' : identify(engine, credentialsOf(req, settings.user));
}

interface Arrival {
  req: Request;
  route: Route;
  caller: Caller | 'operator';
  params: { tenant?: string };
}

/** Reads the request's input, and gives the work that answers it. `name` is the path's tenant as first written. */
type Prepare = (name: string, budget: Budget) => Promise<() => Promise<void>>;

/** Refuses a caller before any of the body is read, or else serves it. */
export type Admit = (arrival: Arrival, prepare: Prepare) => Promise<void>;

export function admission(engine: Engine, { rateLimits }: AdminSettings): Admit {
  const inTurn = throttle(engine, rateLimits);

  return async ({ req, route, caller, params }, prepare) => {
    const needs = needsOf(route);
    if (route.method !== 'GET' && caller !== 'operator' && caller.keyId === undefined) requireSameOrigin(req);
    if (needs === 'operator' && caller !== 'operator')
      throw new CttmError('forbidden', 'Only the operator may do this.');
    const tenant = await engine.read(
      function* (view, moment) {
        if (needs === 'caller' || needs === 'operator') return '';
        const name = readTenantName(params.tenant);
        yield* requireRight(view, caller, needs, name, moment);
        return view.tenant(name)?.name ?? name;
      },
      budgetFor({ caller }, undefined),
    );
    const budget = budgetFor({ caller }, tenant || undefined);
    if (caller === 'operator') return (await prepare(tenant, budget))();

    // Only those with a right in a tenant spend its allowance. Elsewhere, each user has one.
    const spender = tenant || ((await engine.peek((view) => view.name(caller.user)))?.name ?? caller.user);
    return inTurn({ spender, isChange: route.method !== 'GET', isUpload: isUpload(req), budget }, () =>
      prepare(tenant, budget),
    );
  };
}

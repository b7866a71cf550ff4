import type { Request } from 'express';
import type { Engine } from '../../src/authority/engine';
import { type Caller, requireRight } from '../../src/policy/decisions/callers';
import { readTenantName } from '../../src/policy/facts/names';
import { identify, tokensOf } from '../callers';
import { requireSameOrigin } from '../forgery';
import type { AdminSettings } from './options';
import { RateLimit } from './rate-limits';
import { needsOf, type Route } from './route';
import { Semaphore } from '../semaphore';

export async function callerOf(
  engine: Engine,
  settings: AdminSettings,
  req: Request,
): Promise<Caller | 'operator' | undefined> {
  // What any process acknowledged before this request counts for all of it, a key's revocation too.
  await engine.refresh();
  return tokensOf(req).some(settings.isOperatorKey) ? 'operator' : identify(engine, req, settings.user);
}

interface Arrival {
  req: Request;
  route: Route;
  caller: Caller | 'operator';
  params: { tenant?: string };
}

/** Refuses a caller before any of the body is read, or else serves it, with the path's tenant as first written. */
export type Admit = (arrival: Arrival, serve: (tenant: string) => Promise<void>) => Promise<void>;

export function admission(engine: Engine, { rateLimits }: AdminSettings): Admit {
  // Apart, so that a reader cannot keep a manager from revoking that reader.
  const reads = { limit: new RateLimit(engine, 'reads', rateLimits.reads), turns: new Semaphore() };
  const changes = { limit: new RateLimit(engine, 'changes', rateLimits.changes), turns: new Semaphore() };

  return async ({ req, route, caller, params }, serve) => {
    const needs = needsOf(route);
    if (route.method !== 'GET' && caller !== 'operator' && caller.keyId === undefined) requireSameOrigin(req);
    const tenant = await engine.read(function* (view, moment) {
      if (needs === 'caller') return '';
      const name = readTenantName(params.tenant);
      yield* requireRight(view, caller, needs, name, moment);
      return view.tenant(name)?.name ?? name;
    });
    if (caller === 'operator') return serve(tenant);

    // Only those with a right in a tenant spend its allowance. Elsewhere, each user has one.
    const spender = tenant || (engine.view.name(caller.user)?.name ?? caller.user);
    const { limit, turns } = route.method === 'GET' ? reads : changes;
    await limit.spend(spender);
    return turns.take(spender, () => serve(tenant));
  };
}

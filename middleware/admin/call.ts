import type { Request, Response } from 'express';
import { requireRight } from '../../src/policy/decisions/callers';
import { existingTenant } from '../../src/policy/facts/view';
import { bodyOf } from './body';
import { ifRevisionOf, type InputSchemas, queryOf, validate } from './input';
import { type Call, needsOf, type Route } from './route';

type Fields = Record<string, unknown>;
type Admitted = Pick<Call, 'engine' | 'settings' | 'req' | 'caller' | 'tenant' | 'params'>;

async function readBody(req: Request, res: Response, route: Route, { body }: InputSchemas): Promise<unknown> {
  if (!body) return undefined;
  const sent = await bodyOf(req, res, route);
  return 'text' in sent ? sent.text : validate(body, sent.json, 'the body');
}

/** Takes `dryRun` out of what a route is given, so that none need know where it was sent. */
function withoutDryRun(body: unknown): { dryRun?: unknown; rest: unknown } {
  if (typeof body !== 'object' || body === null || !('dryRun' in body)) return { rest: body };
  const { dryRun, ...rest } = body;
  return { dryRun: dryRun !== false && dryRun !== undefined, rest };
}

/** Validates an admitted request, and gives its route the means to read and to change. */
export async function callOf(
  admitted: Admitted,
  res: Response,
  route: Route,
  schemas: InputSchemas,
): Promise<Call<Fields, Fields>> {
  const { engine, settings, req, caller, tenant } = admitted;
  const params = validate(schemas.params, admitted.params, 'the path');
  const { dryRun: dryByQuery, force, ...query } = validate(schemas.query, queryOf(req), 'the query');
  const ifRevision = route.method === 'GET' ? undefined : ifRevisionOf(req);
  const { dryRun: dryByBody, rest: body } = withoutDryRun(await readBody(req, res, route, schemas));
  const dryRun = dryByQuery === true || dryByBody === true;
  const acting = { caller, quotas: caller === 'operator' ? undefined : settings.quotas, force: force === true };
  const needs = needsOf(route);

  return {
    ...admitted,
    acting,
    params,
    query,
    body,
    dryRun,
    ifRevision,
    read: (work) =>
      engine.read(function* (view, moment, revision) {
        if (needs !== 'caller') {
          yield* requireRight(view, caller, needs, tenant, moment);
          existingTenant(view, tenant);
        }
        const result = yield* work(view, moment);
        res.set('ETag', `"${revision}"`);
        return result;
      }),
    change(action, plan) {
      const request = { ...acting, action, tenant, ifRevision, plan };
      return dryRun ? engine.preview(request) : engine.commit(request);
    },
  };
}

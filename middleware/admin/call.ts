import type { Request, Response } from 'express';
import type { Budget } from '../../src/engine/work/budget';
import type { Manner } from '../../src/authority/tenant/acting';
import { tenantHandle } from '../../src/authority/tenant/handle';
import { bodyOf } from '../http/request-body';
import { paceOf } from '../../src/engine/work/pacer';
import { ifRevisionOf, type InputSchemas, queryOf, validate } from './input';
import type { Call, Route } from './route';
import { requireCanWait } from './wait';

type Fields = Record<string, unknown>;
type Admitted = Pick<Call, 'engine' | 'settings' | 'req' | 'name' | 'params' | 'budget'> & Pick<Manner, 'caller'>;

async function readBody(
  req: Request,
  res: Response,
  route: Route,
  { body }: InputSchemas,
  budget: Budget,
): Promise<unknown> {
  if (!body) return undefined;
  const sent = await bodyOf(req, res, route, paceOf(budget));
  return 'text' in sent ? sent.text : validate(body, sent.json, 'the body');
}

/** Takes `dryRun` out of what a route is given, so that none need know where it was sent. */
function withoutDryRun(body: unknown): { dryRun?: unknown; rest: unknown } {
  if (typeof body !== 'object' || body === null || !('dryRun' in body)) return { rest: body };
  const { dryRun, ...rest } = body;
  return { dryRun: dryRun !== false && dryRun !== undefined, rest };
}

/** Validates an admitted request, and gives its route the library's handle for it. */
export async function callOf(
  { caller, ...admitted }: Admitted,
  res: Response,
  route: Route,
  schemas: InputSchemas,
): Promise<Call<Fields, Fields> & { waits: boolean }> {
  const { engine, settings, req, name, budget } = admitted;
  const params = validate(schemas.params, admitted.params, 'the path');
  const { dryRun: dryByQuery, force, wait, ...query } = validate(schemas.query, queryOf(req), 'the query');
  const ifRevision = route.method === 'GET' ? undefined : ifRevisionOf(req);
  const { dryRun: dryByBody, rest: body } = withoutDryRun(await readBody(req, res, route, schemas, budget));
  const manner: Manner = {
    caller,
    quotas: caller === 'operator' ? undefined : settings.quotas,
    force: force === true,
    ifRevision,
    dryRun: dryByQuery === true || dryByBody === true,
    onRead: (revision) => res.set('ETag', `"${revision}"`),
  };
  if (wait) requireCanWait(engine);
  const waits = wait !== undefined && !manner.dryRun;
  return { ...admitted, waits, manner, tenant: tenantHandle(engine, name, manner), params, query, body };
}

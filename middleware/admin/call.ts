import type { Request, Response } from 'express';
import { z } from 'zod';
import type { AdminRoute } from '../../src/authority/admin/routes';
import type { AdminService, Admitted } from '../../src/authority/admin/service';
import type { HttpSide } from '../../src/authority/operations/routes';
import type { CttmError } from '../../src/base/errors';
import { object, type Shape } from '../../src/base/shapes';
import type { Caller } from '../../src/policy/decisions/callers';
import { HttpRefusal } from '../http/refusal';
import { bodyOf } from '../http/request-body';
import { ifRevisionOf, placesOf, queryOf } from './input';
import type { AdminSettings } from './options';
import { validate, validatorOf } from './validation';

type Values = Record<string, unknown>;

/** A request that has been let in. */
interface Incoming extends Admitted {
  service: AdminService;
  settings: AdminSettings;
  req: Request;
  res: Response;
  caller: Caller | 'operator';
  /** All but the tenant. */
  params: Values;
}

interface Call {
  run(): Promise<object>;
  isDryRun: boolean;
  /** Whether the answer is to wait until every process has the change. */
  waits: boolean;
}

const validators = new WeakMap<Shape, z.ZodType>();

function httpSideOf({ service, settings, req, res, caller }: Incoming): HttpSide {
  return {
    selfService: settings.selfService,
    accepts: (types) => req.accepts(types),
    hasBodyOf: (types) => Boolean(req.is(types)),
    keepCaller: async () => caller === 'operator' || service.keep(caller, res),
    validate(shape, value, whole) {
      if (!validators.has(shape)) validators.set(shape, validatorOf(shape.schema));
      validate(validators.get(shape) as z.ZodType, value, whole);
    },
  };
}

/** Call it before the change. It is a 409 also under If-Match, where a new preview would not help. */
function requireCanWait(service: AdminService): void {
  try {
    service.requireCanWait();
  } catch (error) {
    throw new HttpRefusal(409, 'conflict', (error as CttmError).message, {}, (error as CttmError).reason);
  }
}

/** Gives a function that validates a request to a route, and makes its call. */
export function callsTo(route: AdminRoute): (incoming: Incoming) => Promise<Call> {
  const { path, query, body, isBodyWhole } = placesOf(route);
  const inPath = validatorOf(object(path).schema, true) as z.ZodObject;
  const inQuery = validatorOf(object(query).schema, true) as z.ZodObject;
  let inBody = body && validatorOf(body.schema);
  if (isBodyWhole && inBody instanceof z.ZodObject) inBody = inBody.safeExtend({ dryRun: z.boolean().optional() });

  /** `dryRun` is taken out of what the route is given, so that none need know where it was sent. */
  async function readBody({ req, res, pace }: Incoming): Promise<{ dryRun?: unknown; fields?: Values }> {
    if (!inBody) return {};
    const sent = await bodyOf(req, res, route, pace);
    if ('text' in sent) return { fields: { body: sent.text } };
    const { dryRun, ...rest } = validate(inBody, sent.json, 'the body') as Values;
    return { dryRun, fields: isBodyWhole ? { body: rest } : rest };
  }

  return async (incoming) => {
    const { service, settings, req, res, caller } = incoming;
    const params = validate(inPath, incoming.params, 'the path');
    const { dryRun, force, wait, ...asked } = validate(inQuery, queryOf(req), 'the query');
    const ifRevision = route.method === 'GET' ? undefined : ifRevisionOf(req);
    const sent = await readBody(incoming);
    const isDryRun = dryRun === true || sent.dryRun === true;
    if (wait) requireCanWait(service);
    const options = {
      quotas: caller === 'operator' ? undefined : settings.quotas,
      force: force === true,
      ifRevision,
      dryRun: isDryRun,
      onRead: (revision: number) => res.set('ETag', `"${revision}"`),
    };
    const run = (): Promise<object> =>
      incoming.answer({ ...sent.fields, ...asked, ...params }, options, httpSideOf(incoming));
    return { run, isDryRun, waits: wait !== undefined && !isDryRun };
  };
}

import type { Request } from 'express';
import type { z } from 'zod';
import type { Budget } from '../../src/engine/work/budget';
import type { Engine } from '../../src/engine/engine';
import type { Committed } from '../../src/engine/requests';
import type { Manner } from '../../src/authority/tenant/acting';
import type { Preview, Tenant } from '../../src/index';
import type { AdminSettings } from './options';

/** One request that has been let in and validated. A route calls the library with it, and gives the result. */
export interface Call<Params = unknown, Query = unknown, Body = unknown> {
  engine: Engine;
  settings: AdminSettings;
  req: Request;
  /** The caller, with the quotas, `force`, `dryRun` and `If-Match` that go with this request. */
  manner: Manner;
  /** The tenant in the path, as first written if it exists. */
  name: string;
  /** Acts as that tenant, in that manner. */
  tenant: Tenant<Committed | Preview>;
  params: Params;
  query: Query;
  body: Body;
  /** For reading the input. */
  budget: Budget;
}

/** An answer that is not JSON. */
export class TextReply {
  constructor(
    readonly type: string,
    readonly text: string,
  ) {}
}

type Values<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** All there is to know of a route. Validation and the OpenAPI document both come from it. */
export interface Route<
  Params extends z.ZodRawShape = z.ZodRawShape,
  Query extends z.ZodRawShape = z.ZodRawShape,
  Body extends z.ZodType = z.ZodType,
> {
  /** OpenAPI's `operationId`. */
  id: string;
  summary: string;
  /** Any but `GET` is a change: it also takes `dryRun`, `force` and `If-Match`. */
  method: 'GET' | 'PUT' | 'POST' | 'PATCH' | 'DELETE';
  path: string;
  /** By default `tenant.read` for `GET`, and otherwise `tenant.manage`. A `caller` is anyone who is signed in. */
  needs?: 'tenant.read' | 'tenant.manage' | 'caller' | 'operator';
  /** All but `:tenant`. */
  params?: Params;
  /** Values arrive as text. An unknown key is refused. */
  query?: Query;
  /** For a JSON body; none at all counts as `{}`. An object must be strict, and gains `dryRun`. */
  body?: Body;
  /** A body of one of these media types reaches `handle` as text, whatever `body` says. */
  textBody?: string[];
  /** In bytes. By default 8 MiB. */
  bodyLimit?: number;
  response: z.ZodType;
  /** The media types in which `handle` may give a `TextReply`. */
  textResponse?: string[];
  /** Answers 201, unless it is a dry run. */
  creates?: boolean;
  handle(call: Call<Values<Params>, Values<Query>, z.output<Body>>): Promise<object>;
}

/** A route that is open to all, and so is given no caller to act for. */
export interface OpenRoute extends Pick<Route, 'id' | 'summary' | 'path' | 'response'> {
  method: 'GET';
  needs: 'nothing';
  handle(call: Pick<Call, 'engine' | 'settings' | 'req'>): Promise<object>;
}

export type AnyRoute = Route | OpenRoute;

/** Gives `handle` the types of the route's schemas. */
export function route<Params extends z.ZodRawShape, Query extends z.ZodRawShape, Body extends z.ZodType>(
  declared: Route<Params, Query, Body>,
): Route {
  return declared as Route;
}

export function needsOf({ needs, method }: Route): NonNullable<Route['needs']> {
  return needs ?? (method === 'GET' ? 'tenant.read' : 'tenant.manage');
}

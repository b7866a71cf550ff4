// The routes of the admin API, from the operations' declarations.
import type { Fields, ObjectOf, Shape, TypeOf } from '../../base/shapes';
import { defineCatalog } from '../catalog/authority-operations';
import { acceptInvitation } from '../invitations/authority-operations';
import { type Operation, perform, type Right } from '../operations/declare';
import type { HttpMethod, OwnRoute, Route, RouteCall } from '../operations/routes';
import { apply } from '../tenant/batch';
import * as features from '../tenant/features';
import { createTenant, tenants } from '../tenants/authority-operations';

const OTHERS = { tenants, createTenant, apply, defineCatalog, acceptInvitation };

type Operations = typeof OTHERS & typeof features;

export const OPERATIONS: Record<string, Operation> = { ...OTHERS, ...features };

/** A route, with all that it has from its operation. */
export interface AdminRoute extends Omit<Route, 'at' | 'call'> {
  id: string;
  summary: string;
  method: HttpMethod;
  path: string;
  needs: Right;
  takes: Fields;
  output: Shape;
  answer(sent: Record<string, unknown>, request: Omit<RouteCall, 'run'>): Promise<object>;
}

const NAMES = new Map<object, string>(Object.entries(OPERATIONS).map(([name, operation]) => [operation, name]));

function routesOf(operation: Operation): AdminRoute[] {
  return Object.entries(operation.routes).map(([id, declared]) => {
    const { at, call, ...own }: Route = typeof declared === 'string' ? { at: declared } : declared;
    const [method, path] = at.split(' ') as [HttpMethod, string];
    const { summary, needs, input: takes, output } = operation;

    function answer(sent: Record<string, unknown>, request: Omit<RouteCall, 'run'>): Promise<object> {
      const run = <Answer>(fields: object, wanted: object = operation): Promise<Answer> =>
        perform(NAMES.get(wanted) as string, wanted as Operation, request.acting, fields) as Promise<Answer>;
      return call ? call(sent, { ...request, run }) : run(sent);
    }
    return { id, method, path, summary, needs, takes, output, ...own, answer };
  });
}

export const ADMIN_ROUTES: AdminRoute[] = Object.values(OPERATIONS).flatMap(routesOf);

type InPath<At> = At extends `${string}/:tenant${string}` ? { tenant: string } : unknown;

/** What a client sends to a route, and gets. What the route does not say is its operation's. */
type Exchange<Declared, O extends Operation> =
  Declared extends OwnRoute<infer At, infer Takes, infer Output>
    ? { sent: InPath<At> & ObjectOf<Takes>; answer: TypeOf<[Output] extends [never] ? O['output'] : Output> }
    : {
        sent: InPath<Declared extends Route ? Declared['at'] : Declared> & ObjectOf<O['input']>;
        answer: TypeOf<O['output']>;
      };

type ExchangesOf<O> = O extends Operation
  ? { [Id in keyof O['routes']]: { id: Id } & Exchange<O['routes'][Id], O> }[keyof O['routes']]
  : never;

/** By each route's id, for the console's client. */
export type Exchanges = { [Each in ExchangesOf<Operations[keyof Operations]> as Each['id']]: Each };

import { fullName, NAME_KINDS, type NameKind, readName } from '../../../src/policy/facts/names';
import { listNames } from '../../../src/policy/shown/names';
import { type Route, route } from '../route';
import { changed, names } from '../schemas/answers';
import { localNameOf, searching, tenantName } from '../schemas/fields';
import { changeOne } from './changes';

const TITLES: Record<NameKind, string> = { user: 'User', role: 'Role', permission: 'Permission' };

function routesFor(kind: NameKind): Route[] {
  const path = `/tenants/:tenant/${kind}s`;
  const changing = (op: 'create' | 'remove', method: Route['method'], summary: string): Route =>
    route({
      id: op + TITLES[kind],
      summary,
      method,
      path: `${path}/:name`,
      params: { name: localNameOf(kind) },
      response: changed,
      handle: (call) => changeOne(call, { op, name: readName(fullName(kind, call.params.name, call.tenant), [kind]) }),
    });

  return [
    route({
      id: `list${TITLES[kind]}s`,
      summary: `The tenant's ${kind}s, or those of a partner that it has sight of`,
      method: 'GET',
      path,
      query: { ...searching, of: tenantName.optional().meta({ description: "List this other tenant's names." }) },
      response: names,
      handle: ({ read, tenant, query }) => read((view, moment) => listNames(view, tenant, kind, query, moment)),
    }),
    changing('create', 'PUT', `Create a ${kind}`),
    changing('remove', 'DELETE', `Remove a ${kind} and its grants`),
  ];
}

export const nameRoutes: Route[] = NAME_KINDS.flatMap(routesFor);

import { fullName, NAME_KINDS, type NameKind, readName } from '../../../src/policy/facts/names';
import { type Route, route } from '../route';
import { changed, names } from '../schemas/answers';
import { byMatch, localNameOf, searching, tenantName } from '../schemas/fields';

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
      handle: ({ tenant, name, params }) => tenant[op](readName(fullName(kind, params.name, name), [kind])),
    });

  return [
    route({
      id: `list${TITLES[kind]}s`,
      summary: `The tenant's ${kind}s, or those of a partner that it has sight of`,
      method: 'GET',
      path,
      query: {
        ...searching,
        order: byMatch,
        of: tenantName.optional().meta({ description: "List this other tenant's names." }),
      },
      response: names,
      handle: ({ tenant, query }) => tenant[`${kind}s`](query),
    }),
    changing('create', 'PUT', `Create a ${kind}`),
    changing('remove', 'DELETE', `Remove a ${kind} and its grants`),
  ];
}

export const nameRoutes: Route[] = NAME_KINDS.flatMap(routesFor);

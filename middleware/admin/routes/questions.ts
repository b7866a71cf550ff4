import { fullName } from '../../../src/policy/facts/names';
import { explainTo } from '../../../src/policy/shown/explanation';
import { listHolders, listHoldings } from '../../../src/policy/shown/names';
import { type Route, route } from '../route';
import { explanation, siftedNames } from '../schemas/answers';
import { localNameOf, nameOf, searching } from '../schemas/fields';

function holdings(id: string, kind: 'role' | 'permission'): Route {
  return route({
    id,
    summary: `The ${kind}s that one of the tenant's users holds, by any chain`,
    method: 'GET',
    path: `/tenants/:tenant/users/:name/${kind}s`,
    params: { name: localNameOf('user') },
    query: searching,
    response: siftedNames,
    handle: ({ read, tenant, params, query }) =>
      read((view, moment) => listHoldings(view, fullName('user', params.name, tenant), kind, query, moment)),
  });
}

export const questionRoutes: Route[] = [
  route({
    id: 'explain',
    summary: 'Why a user holds a permission, or what stands in the way',
    method: 'GET',
    path: '/tenants/:tenant/explain',
    query: { user: nameOf('user'), permission: nameOf('permission') },
    response: explanation,
    handle: ({ read, tenant, query }) =>
      read((view, moment) => explainTo(view, tenant, query.user, query.permission, moment)),
  }),
  route({
    id: 'listHolders',
    summary: "The users who hold one of the tenant's permissions",
    method: 'GET',
    path: '/tenants/:tenant/holders',
    query: { ...searching, permission: nameOf('permission') },
    response: siftedNames,
    handle: ({ read, tenant, query }) =>
      read((view, moment) => listHolders(view, tenant, query.permission, query, moment)),
  }),
  holdings('listRolesOfUser', 'role'),
  holdings('listPermissionsOfUser', 'permission'),
];

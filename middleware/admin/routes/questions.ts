import { fullName } from '../../../src/policy/facts/names';
import { CttmError } from '../../../src/base/errors';
import { type Route, route } from '../route';
import { explanation, siftedNames } from '../schemas/answers';
import { jsonObject, localNameOf, nameOf, searching } from '../schemas/fields';

function holdings(id: string, kind: 'role' | 'permission'): Route {
  return route({
    id,
    summary: `The ${kind}s that one of the tenant's users holds, by any chain`,
    method: 'GET',
    path: `/tenants/:tenant/users/:name/${kind}s`,
    params: { name: localNameOf('user') },
    query: searching,
    response: siftedNames,
    handle: ({ tenant, name, params, query }) => tenant[`${kind}sOf`](fullName('user', params.name, name), query),
  });
}

export const questionRoutes: Route[] = [
  route({
    id: 'explain',
    summary: 'Why a user holds a permission, or what stands in the way',
    method: 'GET',
    path: '/tenants/:tenant/explain',
    query: {
      user: nameOf('user'),
      permission: nameOf('permission'),
      resource: jsonObject.optional(),
      context: jsonObject.optional(),
    },
    response: explanation,
    handle: ({ tenant, query: { user, permission, ...passed } }) => tenant.explain(user, permission, passed),
  }),
  route({
    id: 'listHolders',
    summary: "The users who hold one of the tenant's permissions or roles",
    method: 'GET',
    path: '/tenants/:tenant/holders',
    query: { ...searching, permission: nameOf('permission').optional(), role: nameOf('role').optional() },
    response: siftedNames,
    handle({ tenant, query: { permission, role, ...search } }) {
      const name = permission ?? role;
      if (name !== undefined && (permission && role) === undefined) return tenant.holdersOf(name, search);
      throw new CttmError('invalid', 'Give "permission" in the query, or "role" in its place.');
    },
  }),
  holdings('listRolesOfUser', 'role'),
  holdings('listPermissionsOfUser', 'permission'),
];

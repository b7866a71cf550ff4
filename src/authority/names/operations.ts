import { maybe } from '../../base/inputs';
import type { Shape } from '../../base/shapes';
import { fullName, type NameKind, readName } from '../../policy/facts/names';
import { createName, removeName } from '../../policy/rules/names';
import { listNames } from '../../policy/shown/names';
import { namePage } from '../../policy/shown/pages';
import { change, read } from '../operations/declare';
import { anyName, byMatch, localName, searching, tenantName } from '../operations/fields';
import { type OwnRoute, route } from '../operations/routes';

const nameSearch = {
  ...searching,
  /** The names of that partner which this tenant could use in a grant. */
  of: maybe(tenantName, "List this other tenant's names."),
  /** Puts the best matches of `q` first. */
  order: byMatch,
};

/** The users whose home it is. For those who work here from any home, see `members`. */
export const users = read({
  summary: "The tenant's users, or those of a partner that it has sight of",
  input: nameSearch,
  output: namePage,
  routes: { listUsers: 'GET /tenants/:tenant/users' },
  read: (view, viewer, search, moment) => listNames(view, viewer, 'user', search, moment),
});

export const roles = read({
  summary: "The tenant's roles, or those of a partner that it has sight of",
  input: nameSearch,
  output: namePage,
  routes: { listRoles: 'GET /tenants/:tenant/roles' },
  read: (view, viewer, search, moment) => listNames(view, viewer, 'role', search, moment),
});

export const permissions = read({
  summary: "The tenant's permissions, or those of a partner that it has sight of",
  input: nameSearch,
  output: namePage,
  routes: { listPermissions: 'GET /tenants/:tenant/permissions' },
  read: (view, viewer, search, moment) => listNames(view, viewer, 'permission', search, moment),
});

type NameRoute = OwnRoute<`${'PUT' | 'DELETE'} /tenants/:tenant/${NameKind}s/:name`, { name: Shape<string> }>;

const nameRoute = (method: 'PUT' | 'DELETE', kind: NameKind): NameRoute =>
  route({
    at: `${method} /tenants/:tenant/${kind}s/:name`,
    summary: method === 'PUT' ? `Create a ${kind}` : `Remove a ${kind} and its grants`,
    takes: { name: localName(kind) },
    call: ({ name }, { run, tenant }) => run({ name: readName(fullName(kind, name, tenant), [kind]) }),
  });

/** Creates a user, role or permission of this tenant, by its full name. */
export const create = change({
  summary: 'Create a user, role or permission',
  input: { name: anyName },
  args: ['name'],
  inBatch: true,
  routes: {
    createUser: nameRoute('PUT', 'user'),
    createRole: nameRoute('PUT', 'role'),
    createPermission: nameRoute('PUT', 'permission'),
  },
  rule(context, tenant, { name }) {
    createName(context, tenant, name);
  },
});

/** Removes a name and all of its grants. */
export const remove = change({
  summary: 'Remove a name and its grants',
  input: { name: anyName },
  args: ['name'],
  inBatch: true,
  routes: {
    removeUser: nameRoute('DELETE', 'user'),
    removeRole: nameRoute('DELETE', 'role'),
    removePermission: nameRoute('DELETE', 'permission'),
  },
  rule: (context, tenant, { name }) => removeName(context, tenant, name),
});

import { CttmError } from '../../base/errors';
import { maybe, shapeOf, unread } from '../../base/inputs';
import { explainTo, shownExplanation } from '../../policy/shown/explanation';
import { listHolders, listHoldings, siftedPage, type SiftedPage } from '../../policy/shown/names';
import { operation, read } from '../operations/declare';
import { grantedName, permissionName, roleName, searching, userName } from '../operations/fields';
import { route, userRoute } from '../operations/routes';
import { readPassed } from './access';
import { named } from '../../base/shapes';

const forConditions = maybe(
  unread(shapeOf<object>({ type: 'string' }, { isJsonText: true })),
  'An object in JSON, for conditions to read.',
);

/** The user or the permission must be its own. */
export const explain = operation({
  summary: 'Why a user holds a permission, or what stands in the way',
  input: { user: userName, permission: permissionName, resource: forConditions, context: forConditions },
  args: ['user', 'permission'],
  needs: 'tenant.read',
  output: shownExplanation,
  routes: { explain: 'GET /tenants/:tenant/explain' },
  run({ user, permission, ...given }, acting) {
    const passed = readPassed(given);
    return acting.read((view, viewer, moment) => explainTo(view, viewer, user, permission, moment, passed));
  },
});

/** The users who hold one of its roles or permissions, by any chain. With a `resource`, those who hold it for that one. */
export const holdersOf = read({
  summary: "The users who hold one of the tenant's permissions or roles",
  input: { name: grantedName, resource: forConditions, ...searching },
  args: ['name'],
  output: named<SiftedPage>(siftedPage),
  routes: {
    listHolders: route({
      at: 'GET /tenants/:tenant/holders',
      takes: { ...searching, resource: forConditions, permission: maybe(permissionName), role: maybe(roleName) },
      call({ permission, role, ...search }, { run }) {
        if ((permission === undefined) !== (role === undefined)) return run({ ...search, name: permission ?? role });
        throw new CttmError('invalid', 'Give "permission" in the query, or "role" in its place.');
      },
    }),
  },
  read: (view, viewer, { name, resource, ...search }, moment) =>
    listHolders(view, viewer, name, { ...search, ...readPassed({ resource }) }, moment),
});

/** What one of its own users holds, by any chain. */
export const rolesOf = read({
  summary: "The roles that one of the tenant's users holds, by any chain",
  input: { user: userName, ...searching },
  args: ['user'],
  output: named<SiftedPage>(siftedPage),
  routes: { listRolesOfUser: userRoute('GET /tenants/:tenant/users/:name/roles', searching) },
  read: (view, viewer, { user, ...search }, moment) => listHoldings(view, viewer, user, 'role', search, moment),
});

export const permissionsOf = read({
  summary: "The permissions that one of the tenant's users holds, by any chain",
  input: { user: userName, ...searching },
  args: ['user'],
  output: named<SiftedPage>(siftedPage),
  routes: { listPermissionsOfUser: userRoute('GET /tenants/:tenant/users/:name/permissions', searching) },
  read: (view, viewer, { user, ...search }, moment) => listHoldings(view, viewer, user, 'permission', search, moment),
});

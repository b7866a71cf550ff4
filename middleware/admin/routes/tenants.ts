import { z } from 'zod';
import { type ChangeRequest, outcomeOf } from '../../../src/authority/requests';
import { CttmError } from '../../../src/base/errors';
import { sameName } from '../../../src/policy/facts/names';
import { appointAdmin, createTenant, deleteTenant, foundTenant } from '../../../src/policy/rules/tenants';
import { showPreview } from '../../../src/policy/shown/preview';
import { listTenants, showTenant } from '../../../src/policy/shown/tenants';
import { type Call, type Changed, type Route, route } from '../route';
import { changed, count, names } from '../schemas/answers';
import { settingFields } from '../schemas/changes';
import { nameOf, searching, tenantName, trustType } from '../schemas/fields';
import { changeOne } from './changes';

function creation({ acting, caller, settings }: Call, name: string, admin: string | undefined): ChangeRequest {
  const request = { ...acting, action: 'createTenant' };
  if (caller === 'operator') {
    return {
      ...request,
      tenant: name,
      *plan(context) {
        createTenant(context, name);
        if (admin !== undefined) yield* appointAdmin(context, name, admin);
      },
    };
  }
  if (!settings.selfService) throw new CttmError('forbidden', 'Here only the operator creates tenants.');
  if (admin !== undefined && !sameName(admin, caller.user)) {
    throw new CttmError('forbidden', 'You become the admin of a tenant that you create. Leave "admin" out.');
  }
  return { ...request, plan: (context) => foundTenant(context, name, caller) };
}

/** The engine previews for a tenant that exists, and this one does not yet. */
function previewCreation({ engine }: Call, request: ChangeRequest, name: string): Promise<Changed> {
  return engine.read(function* (view, moment, revision) {
    const outcome = yield* outcomeOf(request, view, { moment, revision: revision + 1 });
    const shown = yield* showPreview(view, outcome.draft, outcome, name, moment);
    return { revision, ...shown };
  });
}

export const tenantRoutes: Route[] = [
  route({
    id: 'listTenants',
    summary: 'The tenants that the caller may read',
    method: 'GET',
    path: '/tenants',
    needs: 'caller',
    query: searching,
    response: names,
    handle: ({ read, caller, query }) => read((view, moment) => listTenants(view, caller, query, moment)),
  }),
  route({
    id: 'createTenant',
    summary: 'Create a tenant, as the operator or by self-service',
    method: 'POST',
    path: '/tenants',
    needs: 'caller',
    body: z.strictObject({ name: tenantName, admin: nameOf('user').optional() }),
    bodyLimit: 16 * 1024,
    response: changed,
    creates: true,
    handle(call) {
      const { name, admin } = call.body;
      const request = { ...creation(call, name, admin), ifRevision: call.ifRevision };
      return call.dryRun ? previewCreation(call, request, name) : call.engine.commit(request);
    },
  }),
  route({
    id: 'getTenant',
    summary: "A tenant's settings and size",
    method: 'GET',
    path: '/tenants/:tenant',
    response: z.strictObject({
      name: z.string(),
      requireConsent: z.boolean(),
      mayManage: z.boolean(),
      trustTypes: z.array(trustType),
      counts: z.record(z.enum(['users', 'roles', 'permissions', 'grants', 'trusts', 'keys']), count),
    }),
    handle: ({ read, caller, tenant }) => read((view, moment) => showTenant(view, tenant, caller, moment)),
  }),
  route({
    id: 'configureTenant',
    summary: "Change a tenant's settings",
    method: 'PATCH',
    path: '/tenants/:tenant',
    body: z.strictObject(settingFields),
    response: changed,
    handle: (call) => changeOne(call, { op: 'configure', ...call.body }),
  }),
  route({
    id: 'deleteTenant',
    summary: 'Delete a tenant, with all that it owns and is party to',
    method: 'DELETE',
    path: '/tenants/:tenant',
    response: changed,
    handle: ({ change, tenant }) => change('deleteTenant', (context) => deleteTenant(context, tenant)),
  }),
];

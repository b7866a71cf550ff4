import { z } from 'zod';
import { addTenant, readableTenants } from '../../../src/authority/tenants/tenants';
import { CttmError } from '../../../src/base/errors';
import { type Route, route } from '../route';
import { changed, names, tenant as described } from '../schemas/answers';
import { settingFields } from '../schemas/changes';
import { localNameOf, nameOf, searching, tenantName } from '../schemas/fields';

export const tenantRoutes: Route[] = [
  route({
    id: 'listTenants',
    summary: 'The tenants that the caller may read',
    method: 'GET',
    path: '/tenants',
    needs: 'caller',
    query: searching,
    response: names,
    handle: ({ engine, manner, query }) => readableTenants(engine, manner, query),
  }),
  route({
    id: 'createTenant',
    summary: 'Create a tenant, as the operator or by self-service',
    method: 'POST',
    path: '/tenants',
    needs: 'caller',
    body: z.strictObject({
      name: tenantName,
      admin: nameOf('user').optional(),
      adminRole: localNameOf('role').optional(),
    }),
    bodyLimit: 16 * 1024,
    response: changed,
    creates: true,
    handle({ engine, settings, manner, body }) {
      if (manner.caller === 'operator' || settings.selfService) return addTenant(engine, manner, body.name, body);
      throw new CttmError('forbidden', 'Here only the operator creates tenants.');
    },
  }),
  route({
    id: 'getTenant',
    summary: "A tenant's settings and size",
    method: 'GET',
    path: '/tenants/:tenant',
    response: described,
    handle: ({ tenant }) => tenant.describe(),
  }),
  route({
    id: 'configureTenant',
    summary: "Change a tenant's settings",
    method: 'PATCH',
    path: '/tenants/:tenant',
    body: z.strictObject(settingFields),
    response: changed,
    handle: ({ tenant, body }) => tenant.configure(body),
  }),
  route({
    id: 'deleteTenant',
    summary: 'Delete a tenant, with all that it owns and is party to',
    method: 'DELETE',
    path: '/tenants/:tenant',
    response: changed,
    handle: ({ tenant }) => tenant.delete(),
  }),
];

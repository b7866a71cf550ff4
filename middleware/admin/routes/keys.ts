import { z } from 'zod';
import { keyIssue, keyRevocation } from '../../../src/authority/keys';
import { LIMITS } from '../../../src/base/limits';
import { listKeys } from '../../../src/policy/shown/keys';
import { type Route, route } from '../route';
import { changed, count, key, pageOf, preview } from '../schemas/answers';
import { listOf, nameOf, searching, time } from '../schemas/fields';

const path = '/tenants/:tenant/keys';

export const keyRoutes: Route[] = [
  route({
    id: 'listKeys',
    summary: "The keys of the tenant's users, without their secrets",
    method: 'GET',
    path,
    query: { ...searching, user: nameOf('user').optional() },
    response: pageOf(key.extend({ expired: z.boolean() })),
    handle: ({ read, tenant, query }) => read((view, moment) => listKeys(view, tenant, query, moment)),
  }),
  route({
    id: 'issueKey',
    summary: "Issue a key for one of the tenant's users. It is shown only this once",
    method: 'POST',
    path,
    body: z.strictObject({
      user: nameOf('user'),
      expiresAt: time.optional(),
      roles: listOf(nameOf('role'), LIMITS.activeRoles).optional(),
      label: z.string().meta({ maxLength: LIMITS.keyLabel, pattern: '^[^\\x00-\\x1f\\x7f-\\x9f]*$' }).optional(),
    }),
    response: z.union([z.strictObject({ revision: count, id: z.string(), key: z.string() }), preview]),
    creates: true,
    async handle({ acting, tenant, body: { user, ...options }, change, dryRun }) {
      const { request, ...issued } = keyIssue(acting, tenant, user, options);
      const result = await change(request.action, request.plan);
      return dryRun ? result : { ...result, ...issued };
    },
  }),
  route({
    id: 'revokeKey',
    summary: 'Revoke a key',
    method: 'DELETE',
    path: `${path}/:id`,
    params: { id: z.string().meta({ pattern: '^[0-9a-f]{16}$' }) },
    response: changed,
    handle({ acting, tenant, params, change }) {
      const { action, plan } = keyRevocation(acting, tenant, params.id);
      return change(action, plan);
    },
  }),
];

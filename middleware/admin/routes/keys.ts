import { z } from 'zod';
import { LIMITS } from '../../../src/base/limits';
import { type Route, route } from '../route';
import { changed, committed, key, pageOf, preview } from '../schemas/answers';
import { label, listOf, nameOf, searching, secretId, time } from '../schemas/fields';

const path = '/tenants/:tenant/keys';

export const keyRoutes: Route[] = [
  route({
    id: 'listKeys',
    summary: "The keys of the tenant's users, without their secrets",
    method: 'GET',
    path,
    query: { ...searching, user: nameOf('user').optional() },
    response: pageOf(key.extend({ expired: z.boolean() })),
    handle: ({ tenant, query }) => tenant.keys(query),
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
      label: label.optional(),
    }),
    response: z.union([z.strictObject({ ...committed.shape, id: z.string(), key: z.string() }), preview]),
    creates: true,
    handle: ({ tenant, body: { user, ...options } }) => tenant.issueKey(user, options),
  }),
  route({
    id: 'revokeKey',
    summary: 'Revoke a key',
    method: 'DELETE',
    path: `${path}/:id`,
    params: { id: secretId },
    response: changed,
    handle: ({ tenant, params }) => tenant.revokeKey(params.id),
  }),
];

import { z } from 'zod';
import { scimUrlOf } from '../../../src/authority/scim/options';
import { type Route, route } from '../route';
import { changed, committed, pageOf, preview, scimGroup, scimKey } from '../schemas/answers';
import { label, searching, secretId, time } from '../schemas/fields';
import { scimOmission } from '../schemas/sso';

// Not under /tenants/:tenant/scim, which is the SCIM router's.
const path = '/tenants/:tenant/scim-keys';

export const scimRoutes: Route[] = [
  route({
    id: 'listScimKeys',
    summary: "The tenant's SCIM keys, without their secrets, and the URL to enter at the provider",
    method: 'GET',
    path,
    response: pageOf(scimKey.extend({ expired: z.boolean() })).extend({
      url: z.string().optional().meta({ description: 'Absent unless this process has a SCIM router with a baseUrl.' }),
    }),
    handle: async ({ engine, tenant, name }) => ({ ...(await tenant.scimKeys()), url: scimUrlOf(engine, name) }),
  }),
  route({
    id: 'issueScimKey',
    summary: "Issue a key for the tenant's SCIM client. It is shown only this once",
    method: 'POST',
    path,
    body: z.strictObject({ expiresAt: time.optional(), label: label.optional() }),
    response: z.union([z.strictObject({ ...committed.shape, id: z.string(), key: z.string() }), preview]),
    creates: true,
    handle: ({ tenant, body }) => tenant.issueScimKey(body),
  }),
  route({
    id: 'revokeScimKey',
    summary: 'Revoke a SCIM key. The users and groups that it has made stay',
    method: 'DELETE',
    path: `${path}/:id`,
    params: { id: secretId },
    response: changed,
    handle: ({ tenant, params }) => tenant.revokeScimKey(params.id),
  }),
  route({
    id: 'listScimGroups',
    summary: 'The groups that SCIM has made, each with its role',
    method: 'GET',
    path: '/tenants/:tenant/scim-groups',
    query: searching,
    response: pageOf(scimGroup),
    handle: ({ tenant, query }) => tenant.scimGroups(query),
  }),
  route({
    id: 'listScimOmissions',
    summary: "What was left out of SCIM's requests lately, the newest first",
    method: 'GET',
    path: '/tenants/:tenant/scim-omissions',
    response: pageOf(scimOmission),
    handle: ({ tenant }) => tenant.scimOmissions(),
  }),
];

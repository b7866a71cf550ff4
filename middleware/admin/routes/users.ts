import { z } from 'zod';
import { fullName } from '../../../src/policy/facts/names';
import { GROUPS_OF_PEOPLE } from '../../../src/authority/tenant/list-filters';
import { type Route, route } from '../route';
import { changed, listedGrant, member, pageOf, sharing, user } from '../schemas/answers';
import { sharingFields, userFields } from '../schemas/changes';
import { byMatch, localNameOf, nameOf, searching, tenantName } from '../schemas/fields';

const ONE_USER = { path: '/tenants/:tenant/users/:name', params: { name: localNameOf('user') } };
const OUTSIDE = '/tenants/:tenant/outside-memberships';
const SHARED = '/tenants/:tenant/shared-attributes';

export const userRoutes: Route[] = [
  route({
    id: 'getUser',
    summary: "One of the tenant's users, with its label, attributes and suspension",
    method: 'GET',
    ...ONE_USER,
    response: user,
    handle: ({ tenant, name, params }) => tenant.user(fullName('user', params.name, name)),
  }),
  route({
    id: 'updateUser',
    summary: "Change a user's label, attributes or suspension, and nothing that is not named",
    method: 'PATCH',
    ...ONE_USER,
    body: z.strictObject(userFields),
    response: changed,
    handle: ({ tenant, name, params, body }) => tenant.updateUser(fullName('user', params.name, name), body),
  }),
  route({
    id: 'listMembers',
    summary: "The members of the tenant's roles, from any home",
    method: 'GET',
    path: '/tenants/:tenant/members',
    query: {
      ...searching,
      order: byMatch,
      role: nameOf('role').optional(),
      among: z.enum(GROUPS_OF_PEOPLE).optional().meta({
        description:
          "All of the tenant's own users, the members from other homes, or its own that are suspended or in no role.",
      }),
    },
    response: pageOf(member),
    handle: ({ tenant, query }) => tenant.members(query),
  }),
  route({
    id: 'listOutsideMemberships',
    summary: "The memberships that other tenants have given the tenant's users",
    method: 'GET',
    path: OUTSIDE,
    query: { ...searching, partner: tenantName.optional(), user: nameOf('user').optional() },
    response: pageOf(listedGrant),
    handle: ({ tenant, query }) => tenant.outsideMemberships(query),
  }),
  route({
    id: 'endMemberships',
    summary: "Take the tenant's users out of another tenant's roles",
    method: 'DELETE',
    path: `${OUTSIDE}/:partner`,
    params: { partner: tenantName },
    query: { user: nameOf('user').optional(), role: nameOf('role').optional() },
    response: changed,
    handle: ({ tenant, params, query }) => tenant.endMemberships(params.partner, query),
  }),
  route({
    id: 'listSharedAttributes',
    summary: 'The attributes that the tenant shares, and those shared with it, by name',
    method: 'GET',
    path: SHARED,
    query: searching,
    response: pageOf(sharing),
    handle: ({ tenant, query }) => tenant.sharedAttributes(query),
  }),
  route({
    id: 'shareAttributes',
    summary: "Let a partner's conditions read these attributes of the tenant's users, and no others",
    method: 'PUT',
    path: `${SHARED}/:partner`,
    params: { partner: tenantName },
    body: z.strictObject(sharingFields),
    response: changed,
    handle: ({ tenant, params, body }) => tenant.shareAttributes(params.partner, body.names),
  }),
];

import { z } from 'zod';
import { TRUST_FILTERS } from '../../../src/authority/tenant/list-filters';
import { type Route, route } from '../route';
import { changed, listedAnswer, listedTrust, pageOf } from '../schemas/answers';
import { trustFields, trustUpdateFields } from '../schemas/changes';
import { flag, searching, tenantName, trustType } from '../schemas/fields';

const ONE_TRUST = { path: '/tenants/:tenant/trusts/:trustee/:type', params: { trustee: tenantName, type: trustType } };

export const trustRoutes: Route[] = [
  route({
    id: 'listTrusts',
    summary: 'The trusts that the tenant has stated, and those stated in it',
    method: 'GET',
    path: '/tenants/:tenant/trusts',
    query: {
      ...searching,
      partner: tenantName.optional(),
      state: z.enum(TRUST_FILTERS).optional().meta({ description: '`waiting`: for this tenant to accept it.' }),
      order: z.enum(['waiting']).optional().meta({ description: 'Puts those that wait for this tenant first.' }),
    },
    response: pageOf(listedTrust),
    handle: ({ tenant, query }) => tenant.trusts(query),
  }),
  route({
    id: 'trust',
    summary: 'State a trust, or replace its scope, expiry and suspension',
    method: 'PUT',
    ...ONE_TRUST,
    body: z.strictObject(trustFields),
    response: changed,
    handle: ({ tenant, params, body }) => tenant.trust(params.trustee, params.type, body),
  }),
  route({
    id: 'updateTrust',
    summary: 'Change what is named of a trust, and nothing else',
    method: 'PATCH',
    ...ONE_TRUST,
    body: z.strictObject(trustUpdateFields),
    response: changed,
    handle: ({ tenant, params, body }) => tenant.updateTrust(params.trustee, params.type, body),
  }),
  route({
    id: 'untrust',
    summary: 'Remove a trust, and every grant that rests on it',
    method: 'DELETE',
    ...ONE_TRUST,
    response: changed,
    handle: ({ tenant, params }) => tenant.untrust(params.trustee, params.type),
  }),
  route({
    id: 'listAnswers',
    summary: "The tenant's answers to others' trusts, also to those that have been removed",
    method: 'GET',
    path: '/tenants/:tenant/trusted-by',
    query: { ...searching, stated: flag.optional().meta({ description: 'Whether the trust exists.' }) },
    response: pageOf(listedAnswer),
    handle: ({ tenant, query }) => tenant.answers(query),
  }),
  route({
    id: 'answerTrust',
    summary: "Accept or decline another tenant's trust",
    method: 'PUT',
    path: '/tenants/:tenant/trusted-by/:trustor/:type',
    params: { trustor: tenantName, type: trustType },
    body: z.strictObject({ answer: z.enum(['accepted', 'declined']) }),
    response: changed,
    handle: ({ tenant, params, body }) =>
      tenant[body.answer === 'accepted' ? 'accept' : 'decline'](params.trustor, params.type),
  }),
];

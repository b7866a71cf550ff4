import { z } from 'zod';
import { GRANT_KINDS } from '../../../src/policy/facts/facts';
import { type Route, route } from '../route';
import { changed, listedGrant, pageOf } from '../schemas/answers';
import { grantFields } from '../schemas/changes';
import { grantedName, holderName, searching, tenantName, trustType } from '../schemas/fields';

const path = '/tenants/:tenant/grants';

export const grantRoutes: Route[] = [
  route({
    id: 'listGrants',
    summary: 'The grants that the tenant is party to',
    method: 'GET',
    path,
    query: {
      ...searching,
      what: grantedName.optional(),
      to: holderName.optional(),
      kind: z.enum(GRANT_KINDS).optional(),
      partner: tenantName.optional().meta({ description: 'The tenant at the other end.' }),
      issuer: tenantName.optional(),
      via: trustType.optional().meta({ description: 'With `partner` and `issuer`, this names one trust.' }),
    },
    response: pageOf(listedGrant),
    handle: ({ tenant, query }) => tenant.grants(query),
  }),
  route({
    id: 'grant',
    summary: 'Grant a role or a permission to a user or a role',
    method: 'POST',
    path,
    body: z.strictObject(grantFields),
    response: changed,
    handle: ({ tenant, body: { what, ...options } }) => tenant.grant(what, options),
  }),
  route({
    id: 'revoke',
    summary: 'Revoke a grant that the tenant issued',
    method: 'DELETE',
    path,
    query: { what: grantedName, to: holderName },
    response: changed,
    handle: ({ tenant, query }) => tenant.revoke(query.what, { from: query.to }),
  }),
];

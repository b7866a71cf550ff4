import { z } from 'zod';
import { type Route, route } from '../route';
import { auditEntry, effect, pageOf } from '../schemas/answers';
import { anyName, nameOf, paging, searching, tenantName, time, wholeNumber } from '../schemas/fields';

export const auditRoutes: Route[] = [
  route({
    id: 'listAudit',
    summary: 'Who changed what and when, newest first',
    method: 'GET',
    path: '/tenants/:tenant/audit',
    query: {
      ...searching,
      actor: nameOf('user').optional(),
      action: z.string().max(64).optional(),
      name: anyName.optional().meta({ description: 'Only effects that mention this name.' }),
      partner: tenantName.optional().meta({ description: 'Only effects that this tenant is party to as well.' }),
      since: time.optional(),
      until: time.optional(),
    },
    response: pageOf(auditEntry).extend({
      archivedBefore: z
        .string()
        .optional()
        .meta({ description: 'On the last page, if what came before this time has been archived.' }),
    }),
    handle: ({ tenant, query }) => tenant.audit(query),
  }),
  route({
    id: 'listEffects',
    summary: 'All the effects of one entry of the audit trail that the tenant is party to',
    method: 'GET',
    path: '/tenants/:tenant/audit/:revision',
    params: { revision: wholeNumber(1) },
    query: paging,
    response: pageOf(effect),
    handle: ({ tenant, params, query }) => tenant.effects(params.revision, query),
  }),
];

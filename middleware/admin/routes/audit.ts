import { z } from 'zod';
import { type Route, route, TextReply } from '../route';
import { auditEntry, committed, count, effect, pageOf, preview } from '../schemas/answers';
import { anyName, asCsv, nameOf, paging, searching, tenantName, time, wholeNumber } from '../schemas/fields';

const left = {
  notUndone: z.array(effect.extend({ reason: z.string() })).meta({ description: 'What stays, wholly or in part.' }),
  notUndoneCount: count,
};

export const auditRoutes: Route[] = [
  route({
    id: 'listAudit',
    summary: 'Who changed what and when, newest first',
    method: 'GET',
    path: '/tenants/:tenant/audit',
    query: {
      ...paging,
      q: searching.q,
      actor: nameOf('user').optional(),
      action: z.string().max(64).optional(),
      name: anyName.optional().meta({ description: 'Only effects that mention this name.' }),
      partner: tenantName.optional().meta({ description: 'Only effects that this tenant is party to as well.' }),
      since: time.optional(),
      until: time.optional(),
      format: asCsv,
    },
    response: pageOf(auditEntry).extend({
      archivedBefore: z
        .string()
        .optional()
        .meta({ description: 'On the last page, if what came before this time has been archived.' }),
    }),
    textResponse: ['text/csv'],
    handle: async ({ tenant, query: { format, ...filter } }) =>
      format === 'csv' ? new TextReply('text/csv', await tenant.exportAudit(filter)) : tenant.audit(filter),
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
  route({
    id: 'undo',
    summary: 'Take back one entry of the audit trail, as a new change',
    method: 'POST',
    path: '/tenants/:tenant/audit/:revision/undo',
    params: { revision: wholeNumber(1) },
    response: z.union([committed.extend(left), preview.extend(left)]),
    handle: ({ tenant, params }) => tenant.undo(params.revision),
  }),
];

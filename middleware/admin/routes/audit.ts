import { z } from 'zod';
import { auditTrail, effectsAt, type Trail } from '../../../src/authority/audit';
import { readTime } from '../../../src/base/values';
import { existingTenant } from '../../../src/policy/facts/view';
import { inOneStep } from '../../../src/base/work';
import { type Call, type Route, route } from '../route';
import { auditEntry, effect, pageOf } from '../schemas/answers';
import { anyName, nameOf, paging, searching, tenantName, time, wholeNumber } from '../schemas/fields';

const after = wholeNumber(0).optional().meta({ description: paging.after.description });

/** The end is fixed with the right to read, so that nothing of a later tenant of the same name is in it. */
function trailOf({ read, engine, tenant }: Call): Promise<Trail> {
  return read((view) => inOneStep(() => ({ viewer: existingTenant(view, tenant), head: engine.revision })));
}

export const auditRoutes: Route[] = [
  route({
    id: 'listAudit',
    summary: 'Who changed what and when, newest first',
    method: 'GET',
    path: '/tenants/:tenant/audit',
    query: {
      ...searching,
      after,
      actor: nameOf('user').optional(),
      action: z.string().max(64).optional(),
      name: anyName.optional().meta({ description: 'Only effects that mention this name.' }),
      partner: tenantName.optional().meta({ description: 'Only effects that this tenant is party to as well.' }),
      since: time.optional(),
      until: time.optional(),
    },
    response: pageOf(auditEntry),
    async handle(call) {
      const { since, until } = call.query;
      const query = { ...call.query, since: readTime(since, 'since'), until: readTime(until, 'until') };
      return auditTrail(call.engine.store, await trailOf(call), query);
    },
  }),
  route({
    id: 'listEffects',
    summary: 'All the effects of one entry of the audit trail that the tenant is party to',
    method: 'GET',
    path: '/tenants/:tenant/audit/:revision',
    params: { revision: wholeNumber(1) },
    query: { ...paging, after },
    response: pageOf(effect),
    handle: async (call) => effectsAt(call.engine.store, await trailOf(call), call.params.revision, call.query),
  }),
];

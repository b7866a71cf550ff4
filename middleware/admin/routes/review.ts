import { z } from 'zod';
import { type Route, route, TextReply } from '../route';
import { pageOf, reviewItem } from '../schemas/answers';
import { asCsv, searching, tenantName } from '../schemas/fields';

export const reviewRoutes: Route[] = [
  route({
    id: 'listReview',
    summary: "All that outsiders can reach here, and all that the tenant's users can reach elsewhere, by partner",
    method: 'GET',
    path: '/tenants/:tenant/review',
    query: {
      ...searching,
      partner: tenantName.optional(),
      direction: z.enum(['inbound', 'outbound']).optional(),
      format: asCsv,
    },
    response: pageOf(reviewItem),
    textResponse: ['text/csv'],
    handle: async ({ tenant, query: { format, ...filter } }) =>
      format === 'csv' ? new TextReply('text/csv', await tenant.exportReview(filter)) : tenant.review(filter),
  }),
];

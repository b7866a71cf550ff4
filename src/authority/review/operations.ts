import { choice, maybe } from '../../base/inputs';
import { text } from '../../base/shapes';
import { page } from '../../policy/shown/pages';
import { DIRECTIONS, listReview, reviewItem, type ReviewItem } from '../../policy/shown/review';
import { operation, read } from '../operations/declare';
import { searching, tenantName } from '../operations/fields';
import { csvRoute, whole } from '../operations/routes';

const filters = { ...searching, partner: maybe(tenantName), direction: maybe(choice(...DIRECTIONS)) };

/** The whole review, as CSV in which names stay text in a spreadsheet. */
export const exportReview = operation({
  summary: 'The whole review, as CSV',
  input: filters,
  needs: 'tenant.read',
  output: text,
  async run(search, acting) {
    const filter = whole(search);
    const { reviewAsCsv } = await import('../audit/downloads');
    return acting.read((view, viewer, moment) => reviewAsCsv(view, viewer, filter, moment));
  },
});

/** All that outsiders can reach here, and all that the tenant's users can reach elsewhere, by partner. */
export const review = read({
  summary: "All that outsiders can reach here, and all that the tenant's users can reach elsewhere, by partner",
  input: filters,
  output: page<ReviewItem>(reviewItem),
  routes: { listReview: csvRoute('GET /tenants/:tenant/review', filters, exportReview) },
  read: listReview,
});

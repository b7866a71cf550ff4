import { readChoice, readWholeNumber } from '../../base/values';
import { inOneStep } from '../../base/work';
import { type AdminPermission, readTenantName } from '../../policy/facts/names';
import { existingTenant } from '../../policy/facts/view';
import type { Page } from '../../policy/shown/pages';
import type { Preview } from '../../policy/shown/preview';
import { DIRECTIONS, listReview, type ReviewFilter, type ReviewItem } from '../../policy/shown/review';
import { readSearch, type Search } from '../../policy/shown/search';
import { CttmError } from '../../base/errors';
import type { Trail } from '../audit/trail';
import { Pacer } from '../../engine/work/pacer';
import type { Committed } from '../../engine/requests';
import { type NotUndone, undoEntry } from '../audit/undo';
import type { Agent } from './acting';
import { AUDIT_FILTERS, type AuditSearch } from './reads';

/** For those who answer for a tenant's access. */
export interface TenantRecords<Result> {
  /** All that outsiders can reach here, and all that the tenant's users can reach elsewhere, by partner. */
  review(filter?: Search & ReviewFilter): Promise<Page<ReviewItem>>;
  /** The whole review, as CSV in which names stay text in a spreadsheet. */
  exportReview(filter?: ReviewFilter): Promise<string>;
  /** The whole audit trail, likewise. */
  exportAudit(filter?: Omit<AuditSearch, 'limit' | 'after'>): Promise<string>;
  /** Takes back one entry of the audit trail, as a new change. What has been changed since stays. */
  undo(revision: number): Promise<Result & NotUndone>;
}

const REVIEW_FILTERS = {
  partner: readTenantName,
  direction: (value: unknown) => readChoice(value, 'direction', DIRECTIONS),
};

function whole<S extends Search>(search: S): S {
  if (search.limit === undefined && search.after === undefined) return search;
  throw new CttmError('invalid', 'A CSV file has no pages. Leave out "limit" and "after".');
}

export function tenantRecords(agent: Agent): TenantRecords<Committed | Preview> {
  const trailFor = (right: AdminPermission): Promise<Trail> =>
    agent.read((view, name, _, head) => inOneStep(() => ({ viewer: existingTenant(view, name), head })), right);

  return {
    async review(options) {
      const search = readSearch(options, 'review', REVIEW_FILTERS);
      return agent.read((view, viewer, moment) => listReview(view, viewer, search, moment));
    },
    async exportReview(options) {
      const filter = whole(readSearch(options, 'exportReview', REVIEW_FILTERS));
      const { reviewAsCsv } = await import('../audit/downloads');
      return agent.read((view, viewer, moment) => reviewAsCsv(view, viewer, filter, moment));
    },
    async exportAudit(options) {
      const filter = whole(readSearch(options, 'exportAudit', AUDIT_FILTERS));
      const { auditAsCsv } = await import('../audit/downloads');
      const [trail, budget] = [await trailFor('tenant.read'), agent.budget()];
      return budget.during(() => auditAsCsv(agent.engine.store, trail, filter, new Pacer(budget)));
    },
    async undo(given) {
      const revision = readWholeNumber(given ?? null, 'The revision', 1) as number;
      // What any process has acknowledged counts as having been set since.
      await agent.engine.refresh();
      return undoEntry(agent, await trailFor('tenant.manage'), revision);
    },
  };
}

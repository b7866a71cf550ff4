import { CttmError, quote } from '../../base/errors';
import { flag, type Input, input, maybe, shapeOf, textUpTo, time } from '../../base/inputs';
import { count, described, list, object, optional, text } from '../../base/shapes';
import { readWholeNumber } from '../../base/values';
import { inOneStep } from '../../base/work';
import { Pacer } from '../../engine/work/pacer';
import type { AdminPermission } from '../../policy/facts/names';
import { existingTenant } from '../../policy/facts/view';
import { auditEntry, type AuditEntry } from '../../policy/shown/audit';
import { shownEffect } from '../../policy/shown/facts';
import { page, type PageOptions, readPageOptions } from '../../policy/shown/pages';
import type { ActingTenant } from '../operations/acting';
import { operation } from '../operations/declare';
import { anyName, paging, searching, tenantName, userName } from '../operations/fields';
import { changedWith } from '../operations/outputs';
import { csvRoute, route, whole } from '../operations/routes';
import { auditTrail, effectsAt, type Trail } from './trail';
import { undoEntry } from './undo';

const filters = {
  actor: maybe(userName),
  action: maybe(textUpTo(64)),
  name: maybe(anyName, 'Only effects that mention this name.'),
  partner: maybe(tenantName, 'Only effects that this tenant is party to as well.'),
  since: maybe(time),
  until: maybe(time),
};

/** It is known only so that it can be refused with the cause. */
const total = maybe(flag as Input<never, boolean>);

const revision = input(
  shapeOf<number>({ type: 'integer', minimum: 1, maximum: Number.MAX_SAFE_INTEGER }),
  (value) => readWholeNumber(value ?? null, 'The revision', 1) as number,
);

/** In the trail, a page goes on after a number. */
function numbered<P extends PageOptions>({ after, ...rest }: P): Omit<P, 'after'> & { after?: number } {
  if (after === undefined) return rest;
  if (/^\d{1,15}$/.test(after)) return { ...rest, after: Number(after) };
  throw new CttmError('invalid', `after must be the "next" of the page before, not ${quote(after)}.`);
}

/** The end is fixed with the right to read, so that nothing of a later tenant of the same name is in it. */
function trailOf(acting: ActingTenant, right?: AdminPermission): Promise<Trail> {
  return acting.read((view, name, _, head) => inOneStep(() => ({ viewer: existingTenant(view, name), head })), right);
}

async function inTrail<T>(acting: ActingTenant, read: (trail: Trail, pacer: Pacer) => Promise<T>): Promise<T> {
  const trail = await trailOf(acting);
  const budget = acting.budget();
  return budget.during(() => read(trail, new Pacer(budget)));
}

/** The whole audit trail, as CSV in which names stay text in a spreadsheet. */
export const exportAudit = operation({
  summary: 'The whole audit trail, as CSV',
  input: { ...searching, total, ...filters },
  needs: 'tenant.read',
  output: text,
  async run(search, acting) {
    const filter = whole(search);
    const { auditAsCsv } = await import('./downloads');
    return inTrail(acting, (trail, pacer) => auditAsCsv(acting.engine.store, trail, filter, pacer));
  },
});

/** Who changed what and when, newest first. A page may be short, or empty, and still have a `next`. */
export const audit = operation({
  summary: 'Who changed what and when, newest first',
  input: { ...searching, total, ...filters },
  needs: 'tenant.read',
  output: object({
    ...page<AuditEntry>(auditEntry).fields,
    /** On the last page, if the trail ends because the operator has archived the log before this time. */
    archivedBefore: optional(text, 'On the last page, if what came before this time has been archived.'),
  }),
  routes: { listAudit: csvRoute('GET /tenants/:tenant/audit', { ...paging, q: searching.q, ...filters }, exportAudit) },
  run(search, acting) {
    const query = numbered(search);
    if (query.total) throw new CttmError('invalid', 'The audit trail is not counted. Leave total out.');
    return inTrail(acting, (trail, pacer) => auditTrail(acting.engine.store, trail, query, pacer));
  },
});

/** All the effects of one entry of the audit trail. */
export const effects = operation({
  summary: 'All the effects of one entry of the audit trail that the tenant is party to',
  input: { revision, page: maybe(input(object(paging), readPageOptions)) },
  args: ['revision', 'page'],
  needs: 'tenant.read',
  output: page(shownEffect),
  routes: {
    listEffects: route({
      at: 'GET /tenants/:tenant/audit/:revision',
      takes: { revision, ...paging },
      call: ({ revision, ...page }, { run }) => run({ revision, page }),
    }),
  },
  run({ revision, page = {} }, acting) {
    const query = numbered(page);
    return inTrail(acting, (trail, pacer) => effectsAt(acting.engine, trail, revision, query, pacer));
  },
});

/** Takes back one entry of the audit trail, as a new change. What has been changed since stays. */
export const undo = operation({
  summary: 'Take back one entry of the audit trail, as a new change',
  input: { revision },
  args: ['revision'],
  needs: 'tenant.manage',
  output: changedWith({
    /** The effects of the change that stay, wholly or in part, each with the reason. */
    notUndone: described(list(object({ ...shownEffect.fields, reason: text })), 'What stays, wholly or in part.'),
    /** In full, also where that list is cut short. */
    notUndoneCount: count,
  }),
  routes: { undo: 'POST /tenants/:tenant/audit/:revision/undo' },
  async run({ revision }, acting) {
    // What any process has acknowledged counts as having been set since.
    await acting.engine.refresh();
    return undoEntry(acting, await trailOf(acting, 'tenant.manage'), revision);
  },
});

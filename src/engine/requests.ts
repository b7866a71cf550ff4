import type { Work } from '../base/work';
import { type Caller, requireRight } from '../policy/decisions/callers';
import { impactOf } from '../policy/decisions/impact';
import { Draft } from '../policy/facts/draft';
import type { Effect } from '../policy/facts/facts';
import { tenantOf } from '../policy/facts/names';
import type { View } from '../policy/facts/view';
import type { Context } from '../policy/rules/context';
import { CycleCheck } from '../policy/rules/cycles';
import { type Quotas, requireAdminRemains, requireWithinQuotas } from '../policy/rules/safeguards';
import { type Tried, viewerOf } from '../policy/shown/preview';
import { Budget } from './work/budget';

/** Who makes a change, and what binds them. */
export interface Acting {
  caller: Caller | 'operator';
  quotas?: Quotas;
  /** Lets a caller leave the tenant with no admin. */
  force?: boolean;
}

export const AS_OPERATOR: Acting = { caller: 'operator' };

export interface ChangeRequest extends Acting {
  /** What the log calls it. */
  action: string;
  /** The tenant that acts. A caller needs its `tenant.manage`. */
  tenant?: string;
  /** For a change that no tenant makes: the tenant that its preview is for. */
  viewer?: string;
  /** Whom the log names where there is no caller, as at a sign-in. */
  actor?: string;
  /** The key that the log names where there is no caller: a SCIM client's. */
  keyId?: string;
  ifRevision?: number;
  /** That of the request which this change is a part of. By default it has one of its own. */
  budget?: Budget;
  /** Runs the rules. It may be run several times, so it must only read and write the draft. */
  plan(context: Context): Work<void>;
}

/** A change is durable once it has resolved to this. */
export interface Committed {
  revision: number;
  /** False if everything was as asked already, as when there was nothing to revoke. */
  changed: boolean;
  /** What may not be expected, such as that the provider can bring a removed user back. */
  warnings?: string[];
}

/** When a change is judged: the time, and the revision that it will get unless another writer gets in first. */
export type ChangeTime = Pick<Context, 'moment' | 'revision'>;

/** The tenant whose time a request takes. None for the operator's work on the whole platform. */
export function accountOf({ caller }: Acting, tenant: string | undefined): string {
  return tenant ?? (caller === 'operator' ? '' : tenantOf(caller.user));
}

export function budgetFor(acting: Acting, tenant: string | undefined): Budget {
  return new Budget(accountOf(acting, tenant), acting.caller !== 'operator');
}

export function* requireMayChange({ caller, tenant }: ChangeRequest, view: View, { moment }: ChangeTime): Work<void> {
  if (tenant !== undefined) yield* requireRight(view, caller, 'tenant.manage', tenant, moment);
}

function* planned(request: ChangeRequest, view: View, when: ChangeTime, isExact = false): Work<Context> {
  const context = { ...when, draft: new Draft(view), cycles: new CycleCheck(isExact) };
  yield* request.plan(context);
  return (yield* context.cycles.isInDoubt(context.draft)) ? yield* planned(request, view, when, true) : context;
}

/** Runs a request's rules and safeguards on a view, which stays as it is. */
export function* tryOut(
  request: ChangeRequest,
  view: View,
  when: ChangeTime,
): Work<{ draft: Draft; effects: Effect[] }> {
  const context = yield* planned(request, view, when);
  const effects = yield* context.draft.effects();
  if (request.quotas) yield* requireWithinQuotas(context.draft, effects, request.quotas, request.tenant);
  if (request.caller !== 'operator' && request.tenant !== undefined && !request.force) {
    yield* requireAdminRemains(context, effects, request.tenant);
  }
  return { draft: context.draft, effects };
}

/** All that a request does, as far as the tenant that makes it may know. */
export function* outcomeOf(request: ChangeRequest, view: View, when: ChangeTime): Work<Tried> {
  const { draft, effects } = yield* tryOut(request, view, when);
  const written = request.viewer ?? request.tenant ?? '';
  const tenant = (view.tenant(written) ?? draft.tenant(written))?.name ?? written;
  const viewer = viewerOf(view, draft, tenant, request.caller !== 'operator', when.moment);
  const impacts = yield* impactOf(view, draft, effects, when.moment, viewer);
  return { effects, impacts, before: view, after: draft, viewer };
}

import { type Caller, requireRight } from '../policy/decisions/callers';
import { Draft } from '../policy/facts/draft';
import type { Effect } from '../policy/facts/facts';
import { impactOf } from '../policy/decisions/impact';
import type { Outcome } from '../policy/decisions/outcomes';
import type { Context } from '../policy/rules/context';
import { type Quotas, requireAdminRemains, requireWithinQuotas } from '../policy/rules/safeguards';
import type { View } from '../policy/facts/view';
import type { Work } from '../base/work';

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
  /** Whom the log names where there is no caller, as at a sign-in. */
  actor?: string;
  ifRevision?: number;
  /** Runs the rules. It may be run several times, so it must only read and write the draft. */
  plan(context: Context): Work<void>;
}

/** All of a context but its draft. */
export type Occasion = Omit<Context, 'draft'>;

export function* requireMayChange({ caller, tenant }: ChangeRequest, view: View, { moment }: Occasion): Work<void> {
  if (tenant !== undefined) yield* requireRight(view, caller, 'tenant.manage', tenant, moment);
}

/** Runs a request's rules and safeguards on a view, which stays as it is. */
export function* tryOut(
  request: ChangeRequest,
  view: View,
  occasion: Occasion,
): Work<{ draft: Draft; effects: Effect[] }> {
  const context = { ...occasion, draft: new Draft(view) };
  yield* request.plan(context);
  const effects = yield* context.draft.effects();
  if (request.quotas) yield* requireWithinQuotas(context.draft, effects, request.quotas);
  if (request.caller !== 'operator' && request.tenant !== undefined && !request.force) {
    yield* requireAdminRemains(context, effects, request.tenant);
  }
  return { draft: context.draft, effects };
}

export function* outcomeOf(request: ChangeRequest, view: View, occasion: Occasion): Work<Outcome & { draft: Draft }> {
  const { draft, effects } = yield* tryOut(request, view, occasion);
  return { draft, effects, impacts: yield* impactOf(view, draft, effects, occasion.moment) };
}

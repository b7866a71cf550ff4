import { quote } from '../../base/errors';
import { type Caller, callerHolds } from '../../policy/decisions/callers';
import { withAnyResource } from '../../policy/decisions/terms';
import { catalogIn } from '../../policy/facts/catalog';
import { BUILT_IN_STEMS, fold, localOf, stemOf, tenantOf } from '../../policy/facts/names';
import { Budget } from '../../engine/work/budget';
import type { Engine } from '../../engine/engine';

// What a guard asks, besides decisions.

/** Whether some resource might let a caller in. Only then is it worth loading, and may its absence be told. */
export async function couldAllow(
  engine: Engine,
  caller: Caller,
  permission: string,
  context: unknown,
): Promise<boolean> {
  if (await engine.decide(caller, permission, { context })) return true;
  return engine.read(
    (view, moment) => callerHolds(view, caller, permission, moment, { context }, withAnyResource),
    new Budget(tenantOf(permission), true),
  );
}

/** Says that there is no such user, if there is none. */
export function absenceOf(engine: Engine, user: string): string | undefined {
  if (engine.view.name(user)) return undefined;
  const tenant = tenantOf(user);
  return engine.view.tenant(tenant)
    ? `There is no user ${quote(user)}. Create it in ${tenant} when the person signs up.`
    : `There is no user ${quote(user)}, and no tenant ${tenant}. A user's name ends in "@" and its home tenant.`;
}

/** A warning, if a guard names a permission that the catalog lacks and that is not known to be a tenant's own. */
export function doubtAbout({ view }: Engine, permission: string, isForAnyTenant: boolean): string | undefined {
  const stem = stemOf(permission);
  const isKnown =
    BUILT_IN_STEMS.includes(fold(stem)) ||
    catalogIn(view)?.spelling(stem) ||
    (!isForAnyTenant && (view.gaps?.lacks(permission) || view.name(permission)));
  if (isKnown) return undefined;
  return `A guard needs ${quote(localOf(permission))}, which is not a permission of the catalog. Check the spelling: it allows only where a tenant has made one by that name.`;
}

import type { Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { grantsHeldBy, type View } from '../facts/view';
import type { Context } from './context';

/** The grants to a tenant's users and roles that expired before a time. */
export function* expiredGrants(view: View, tenant: string, before: number, most = Infinity): Work<GrantFact[]> {
  const found: GrantFact[] = [];
  for (const kind of view.tenant(tenant) ? (['user', 'role'] as const) : []) {
    for (const { name } of view.names(tenant, kind)) {
      for (const grant of grantsHeldBy(view, name)) {
        if (grant.expiresAt !== undefined && grant.expiresAt < before && found.push(grant) === most) return found;
        yield;
      }
      yield;
    }
  }
  return found;
}

/** Gives how many it removed. */
export function* removeExpiredGrants({ draft }: Context, tenant: string, before: number, most: number): Work<number> {
  const grants = yield* expiredGrants(draft, tenant, before, most);
  for (const grant of grants) {
    draft.delete(grant);
    yield;
  }
  return grants.length;
}

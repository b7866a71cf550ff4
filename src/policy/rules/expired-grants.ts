import type { Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { grantsHeldBy, type View } from '../facts/view';
import type { Context } from './context';

const expiredBefore = ({ expiresAt = Infinity }: GrantFact, before: number): boolean => expiresAt < before;

/** The grants to a tenant's users and roles that expired before a time. */
export function* expiredGrants(view: View, tenant: string, before: number): Work<GrantFact[]> {
  const found: GrantFact[] = [];
  for (const kind of view.tenant(tenant) ? (['user', 'role'] as const) : []) {
    for (const { name } of view.names(tenant, kind)) {
      for (const grant of grantsHeldBy(view, name)) {
        if (expiredBefore(grant, before)) found.push(grant);
        yield;
      }
      yield;
    }
  }
  return found;
}

/** Removes those of some grants that have not been renewed or revoked since they were found. Gives how many. */
export function* removeExpiredGrants({ draft }: Context, found: readonly GrantFact[], before: number): Work<number> {
  let removed = 0;
  for (const ref of found) {
    const grant = draft.find(ref);
    if (grant && expiredBefore(grant, before)) {
      draft.delete(grant);
      removed++;
    }
    yield;
  }
  return removed;
}

import { type Fact, type GrantFact, isName } from './facts';
import { ADMIN_ROLE, isReserved, kindOf, localOf } from './names';
import { grantsGiving, type View } from './view';
import type { Work } from '../../base/work';

/** The names and grants that a tenant is born with. */
export function isBuiltIn(fact: Fact): boolean {
  if (fact.kind !== 'grant') return isName(fact) && isReserved(fact.name);
  const { what, to } = fact;
  return isReserved(what) && kindOf(what) === 'permission' && kindOf(to) === 'role' && localOf(to) === ADMIN_ROLE;
}

/** Every grant that a tenant has issued, and so could revoke. */
export function* grantsIssuedBy(view: View, tenant: string): Work<GrantFact[]> {
  const issued: GrantFact[] = [];
  function* take(grants: Iterable<GrantFact>): Work<void> {
    for (const grant of grants) {
      if (grant.issuer === tenant && !grant.inCatalog && !isBuiltIn(grant)) issued.push(grant);
      yield;
    }
    yield;
  }
  for (const kind of ['role', 'permission'] as const) {
    for (const { name } of view.names(tenant, kind)) yield* take(grantsGiving(view, name));
  }
  for (const fact of view.anchoredAt(tenant)) {
    yield* take(fact.kind === 'trust' && fact.type === 'gamma' && fact.trustee === tenant ? view.grantsOn(fact) : []);
  }
  return issued;
}

import { type Caller, callerHolds, credentialOf } from '../decisions/callers';
import { holdingsOf, splitHoldingsOf } from '../decisions/holdings';
import type { Moment } from '../../base/moment';
import { fullName, isEveryone, NAME_KINDS, tenantOf } from '../facts/names';
import { type Page } from './pages';
import { typesOn } from '../facts/trusts';
import { existingTenant, type View } from '../facts/view';
import { defined } from '../../base/values';
import { countOf, type Work } from '../../base/work';
import { grantsAround } from './grants';
import { finder, type Search } from './search';
import { shownTenant } from '../kinds/tenant';
import { trustType } from '../kinds/trust';
import { count, flag, list, object, type TypeOf } from '../../base/shapes';
import { pageOfFound, pageOfList, type Source } from './listings';

export const tenantDescription = object({
  ...shownTenant.fields,
  mayManage: flag,
  trustTypes: list(trustType),
  /** Of the items in each of the tenant's lists. */
  counts: object({ users: count, roles: count, permissions: count, grants: count, trusts: count, keys: count }),
});

export interface ShownTenant extends TypeOf<typeof tenantDescription> {}

/** The tenants that a caller may read. For a user they are found from what the user holds. */
export function* listTenants(view: View, caller: Caller | 'operator', search: Search, moment: Moment): Work<Page> {
  const finds = finder(search.q);
  if (caller === 'operator') {
    const page = yield* pageOfList(
      view,
      ['tenants'],
      view.tenants(),
      ({ name }) => (finds(name) ? name : undefined),
      search,
    );
    return { ...page, items: page.items.map(({ name }) => name) };
  }
  const credential = credentialOf(view, caller, moment);
  if (!credential) return { items: [], ...(search.total && { total: 0 }) };
  const [{ user }, { roles }] = [caller, credential];
  const keyOf = (name: string): string | undefined => {
    const tenant = tenantOf(name);
    return name === fullName('permission', 'tenant.read', tenant) && finds(tenant) ? tenant : undefined;
  };
  const { page } = yield* pageOfFound(view, ['readableTenants', user, roles], search, function* () {
    return { items: yield* holdingsOf(view, user, moment, roles), keyOf, summary: undefined };
  });
  return { ...page, items: page.items.map(tenantOf) };
}

/** The tenants in which a user holds a role or a permission, also under a condition. */
export function* listTenantsOf(view: View, user: string, search: Search, moment: Moment): Work<Page> {
  return (yield* pageOfFound(view, ['tenantsOf', user], search, () => findTenantsOf(view, user, search, moment))).page;
}

function* findTenantsOf(view: View, user: string, search: Search, moment: Moment): Work<Source<string, undefined>> {
  const { held, conditional, onResources: tenants } = yield* splitHoldingsOf(view, user, moment);
  for (const names of [held, conditional]) {
    for (const name of names) {
      if (!isEveryone(name)) tenants.add(tenantOf(name));
      yield;
    }
  }
  const finds = finder(search.q);
  return { items: tenants, keyOf: (name) => (finds(name) ? name : undefined), summary: undefined };
}

export function* showTenant(
  view: View,
  viewer: string,
  caller: Caller | 'operator',
  moment: Moment,
): Work<ShownTenant> {
  const { name, requireConsent, redirectUris } = existingTenant(view, viewer);
  const counts = { users: 0, roles: 0, permissions: 0, grants: 0, trusts: 0, keys: view.usage(name, 'keys') };
  for (const kind of NAME_KINDS)
    for (const fact of view.names(name, kind)) {
      counts[`${fact.kind}s`]++;
      yield;
    }
  counts.grants += yield* countOf(grantsAround(view, name), (grant) => grant !== undefined);
  counts.trusts += yield* countOf(view.anchoredAt(name), ({ kind }) => kind === 'trust');
  const managing = fullName('permission', 'tenant.manage', name);
  const mayManage = caller === 'operator' || (yield* callerHolds(view, caller, managing, moment));
  return defined({
    name,
    requireConsent,
    redirectUris: redirectUris?.slice(),
    mayManage,
    trustTypes: [...typesOn(view)],
    counts,
  });
}

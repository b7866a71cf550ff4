// All that a tenant has given and shared on one of its resources.
import type { Moment } from '../../base/moment';
import { sortedBy } from '../../base/sorting';
import type { Work } from '../../base/work';
import { type GrantFact, ID_SEPARATOR, type TrustFact } from '../facts/facts';
import { isReserved, onResource, type ResourceRef } from '../facts/names';
import { existingType } from '../facts/resource-types';
import { findTrust, stateOf, TRUST_STATES } from '../facts/trusts';
import { grantsGiving, type View } from '../facts/view';
import { listedGrant, pageOfGrants } from './grants';
import type { Search } from './search';
import { page } from './pages';
import { described, list, object, oneOf, text, type TypeOf } from '../../base/shapes';

const sharedWith = object({
  partner: text,
  role: text,
  state: described(
    oneOf(...TRUST_STATES),
    'Of the gamma trust. The partner can use the role only while that is `live`.',
  ),
});
type SharedWith = TypeOf<typeof sharedWith>;

export const grantsOnResource = object({
  ...page(listedGrant).fields,
  sharedWith: described(
    list(sharedWith),
    'Whole on every page. A trust that covers a role on all resources is not listed.',
  ),
});
type GrantsOnResource = TypeOf<typeof grantsOnResource>;

export function* listGrantsOn(
  view: View,
  viewer: string,
  { type, id }: ResourceRef,
  search: Search,
  moment: Moment,
): Work<GrantsOnResource> {
  const resource = { type: existingType(view, type).name, id };
  const roles: string[] = [];
  const shares: SharedWith[] = [];
  for (const { name } of view.names(viewer, 'role')) {
    yield;
    if (isReserved(name)) continue;
    const role = onResource(name, resource);
    roles.push(role);
    for (const fact of view.anchoredAt(role)) {
      if (fact.kind === 'scopeEntry' && fact.type === 'gamma') {
        shares.push({ partner: fact.trustee, role, state: stateOf(view, findTrust(view, fact) as TrustFact, moment) });
      }
      yield;
    }
  }
  function* grants(): Iterable<GrantFact | undefined> {
    for (const role of roles) {
      yield undefined;
      yield* grantsGiving(view, role);
    }
  }
  const found = yield* pageOfGrants(view, viewer, `on ${resource.type}:${id}`, grants(), search, moment);
  return { ...found, sharedWith: yield* sortedBy(shares, ({ partner, role }) => partner + ID_SEPARATOR + role) };
}

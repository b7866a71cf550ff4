import { dormancyOf, type Obstacle } from '../decisions/chains';
import { type GRANT_KINDS, type GrantFact, ID_SEPARATOR, partiesOf, type TrustType } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { isOnResource, kindOf, NAME_KINDS, sameName, tenantOf, wholeOf } from '../facts/names';
import { type Page } from './pages';
import { defined } from '../../base/values';
import { grantsAt, grantsHeldBy, rolesGrantedTo, type View } from '../facts/view';
import type { Work } from '../../base/work';
import { PAGE_WEIGHT, showGrant, weightOf } from './facts';
import { finder, type Search } from './search';
import { TRUST_STATES } from '../facts/trusts';
import { shownGrant } from '../kinds/grant';
import { flag, object, oneOf, optional, titled, type TypeOf } from '../../base/shapes';
import { pageOfList } from './listings';

export interface GrantSearch extends Search {
  what?: string;
  to?: string;
  kind?: (typeof GRANT_KINDS)[number];
  partner?: string;
  issuer?: string;
  via?: TrustType;
  onResource?: boolean;
}

export const shownObstacle = titled(
  'Obstacle',
  oneOf<Obstacle>(
    'grant_expired',
    'trust_missing',
    ...TRUST_STATES.filter((state) => state !== 'live').map((state) => `trust_${state}` as const),
    'no_third_trust',
    'returns_to_start',
    'administration_crosses',
    'condition_failed',
  ),
);

export const listedGrant = object({ ...shownGrant.fields, inForce: flag, obstacle: optional(shownObstacle) });

export interface ListedGrant extends TypeOf<typeof listedGrant> {}

/** Each grant that a tenant is party to, once. Gaps mark the steps that found none, where a caller may pause. */
export function* grantsAround(view: View, tenant: string): Iterable<GrantFact | undefined> {
  for (const kind of NAME_KINDS) {
    for (const { name } of view.names(tenant, kind)) {
      yield undefined;
      for (const grant of kind === 'user' ? grantsHeldBy(view, name) : grantsAt(view, name)) {
        yield grant.to === name || tenantOf(grant.to) !== tenant ? grant : undefined;
      }
    }
  }
}

function* hierarchyAround(view: View, tenant: string): Iterable<GrantFact | undefined> {
  for (const { name } of view.names(tenant, 'role')) {
    yield undefined;
    yield* rolesGrantedTo(view, name);
    for (const kind of ['role', 'onResource'] as const) {
      for (const grant of view.grantsOf(name, kind)) yield tenantOf(grant.to) === tenant ? undefined : grant;
    }
  }
}

/** Starts only from the viewer's own names, so that not even the time taken tells of another's. */
function candidates(view: View, viewer: string, { what, to, kind }: GrantSearch): Iterable<GrantFact | undefined> {
  const own = [to, what].find((name) => name !== undefined && sameName(tenantOf(name), viewer));
  if (own !== undefined) return grantsAt(view, view.name(own)?.name ?? own);
  return kind === 'role-to-role' ? hierarchyAround(view, viewer) : grantsAround(view, viewer);
}

function matches(grant: GrantFact, viewer: string, search: GrantSearch): boolean {
  const { what, to, kind, partner, issuer, via, onResource } = search;
  const is = (wanted: string | undefined, value = ''): boolean => wanted === undefined || sameName(wanted, value);
  return (
    (onResource === undefined || onResource === isOnResource(grant.what)) &&
    (is(what, grant.what) || (onResource === true && is(what, wholeOf(grant.what)))) &&
    is(to, grant.to) &&
    is(issuer, grant.issuer) &&
    is(via, grant.via) &&
    (kind === undefined || kind === `${kindOf(grant.what)}-to-${kindOf(grant.to)}`) &&
    (partner === undefined || sameName(partner, partiesOf(grant).find((party) => party !== viewer) ?? viewer))
  );
}

/** The memberships that other tenants have given the viewer's users. */
function* outsideMemberships(view: View, viewer: string, { to }: GrantSearch): Iterable<GrantFact | undefined> {
  const one = to !== undefined && sameName(tenantOf(to), viewer) ? view.name(to) : undefined;
  for (const { name } of one ? [one] : view.names(viewer, 'user')) {
    yield undefined;
    for (const grant of rolesGrantedTo(view, name)) yield grant.issuer === viewer ? undefined : grant;
  }
}

export function listGrants(view: View, viewer: string, search: GrantSearch, moment: Moment): Work<Page<ListedGrant>> {
  return pageOfGrants(view, viewer, 'grants', candidates(view, viewer, search), search, moment);
}

export function listOutsideMemberships(
  view: View,
  viewer: string,
  search: GrantSearch,
  moment: Moment,
): Work<Page<ListedGrant>> {
  return pageOfGrants(view, viewer, 'outsideMemberships', outsideMemberships(view, viewer, search), search, moment);
}

export function* pageOfGrants(
  view: View,
  viewer: string,
  which: 'grants' | 'outsideMemberships' | `on ${string}`,
  grants: Iterable<GrantFact | undefined>,
  search: GrantSearch,
  moment: Moment,
): Work<Page<ListedGrant>> {
  const finds = finder(search.q);
  const keyOf = (grant: GrantFact | undefined): string | undefined =>
    grant && matches(grant, viewer, search) && finds(grant.what, grant.to)
      ? [grant.what, grant.to, grant.issuer].join(ID_SEPARATOR)
      : undefined;
  const page = yield* pageOfList(view, [which, viewer], grants, keyOf, search);
  const items: ListedGrant[] = [];
  let weight = 0;
  for (const grant of page.items as GrantFact[]) {
    const obstacle = dormancyOf(view, grant, moment);
    items.push(defined({ ...showGrant(grant), inForce: !obstacle, obstacle }));
    yield;
    if (grant.when && (weight += weightOf(grant)) > PAGE_WEIGHT) return { ...page, items, next: keyOf(grant) };
  }
  return { ...page, items };
}

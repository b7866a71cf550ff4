import { entryOf } from '../../base/collections';
import { BYTES, hold } from '../../base/held';
import type { Moment } from '../../base/moment';
import { sortedBy } from '../../base/sorting';
import type { Work } from '../../base/work';
import { dormancyOf } from '../decisions/chains';
import { type GrantFact, isMembership } from '../facts/facts';
import { sameName, tenantOf } from '../facts/names';
import { grantsGiving, type View } from '../facts/view';
import { PAGE_WEIGHT } from './facts';
import { type Page } from './pages';
import { byMatch, finder, type Search } from './search';
import { list, object, oneOf, optional, text, type TypeOf } from '../../base/shapes';
import { pageOfFound, type Source } from './listings';

export const member = object({
  user: text,
  /** The tenant's roles that the user is a member of, whole or on a resource. Those that they inherit are not listed. */
  roles: list(text),
  /** The roles that the user is a member of only under a condition. */
  conditional: optional(list(text)),
  /** Only of the tenant's own users. */
  label: optional(text),
  suspended: optional(oneOf(true)),
});

export interface Member extends TypeOf<typeof member> {}

interface MemberSearch extends Search {
  role?: string;
  among?: 'own' | 'guests' | 'suspended' | 'roleless';
  order?: 'match';
}

const ownFactIn = (view: View, viewer: string, user: string): ReturnType<View['name']> =>
  tenantOf(user) === viewer ? view.name(user) : undefined;

/** The users that a search finds, and the memberships of each member. */
function* findMembers(
  view: View,
  viewer: string,
  search: MemberSearch,
  moment: Moment,
): Work<Source<string, Map<string, GrantFact[]>>> {
  let summaryBytes = 0;
  const memberships = new Map<string, GrantFact[]>();
  for (const role of view.names(viewer, 'role')) {
    yield;
    for (const grant of grantsGiving(view, role.name)) {
      if (isMembership(grant) && !dormancyOf(view, grant, moment)) entryOf(memberships, grant.to, () => []).push(grant);
      summaryBytes += 2 * BYTES.object;
      hold(2 * BYTES.object);
      yield;
    }
  }
  const finds = finder(search.q);
  const { among, role } = search;
  function* candidates(): Iterable<string> {
    if (among === undefined || among === 'guests') yield* memberships.keys();
    else for (const { name } of view.names(viewer, 'user')) yield name;
  }
  function isWanted(user: string): boolean {
    if (among === 'guests' && tenantOf(user) === viewer) return false;
    if (among === 'suspended' && !ownFactIn(view, viewer, user)?.suspended) return false;
    if (among === 'roleless' && memberships.has(user)) return false;
    if (role !== undefined && !memberships.get(user)?.some(({ what }) => sameName(what, role))) return false;
    return !search.q || finds(user, ownFactIn(view, viewer, user)?.label);
  }
  const keyOf = byMatch(search.order && search.q);
  return {
    items: candidates(),
    keyOf: (user) => (isWanted(user) ? keyOf(user) : undefined),
    summary: memberships,
    summaryBytes,
  };
}

/** The members of a tenant's roles, from any home. An expired membership is none. */
export function* listMembers(view: View, viewer: string, search: MemberSearch, moment: Moment): Work<Page<Member>> {
  const find = (): ReturnType<typeof findMembers> => findMembers(view, viewer, search, moment);
  const { page, summary: memberships } = yield* pageOfFound(view, ['members', viewer], search, find);
  const keyOf = byMatch(search.order && search.q);
  const items: Member[] = [];
  let weight = 0;
  for (const user of page.items) {
    const member: Member = { user, roles: [] };
    for (const { what, when } of yield* sortedBy(memberships.get(user) ?? [], (grant) => grant.what)) {
      (when === undefined ? member.roles : (member.conditional ??= [])).push(what);
      weight++;
    }
    const { label, suspended } = ownFactIn(view, viewer, user) ?? {};
    items.push({ ...member, ...(label && { label }), ...(suspended && { suspended: true }) });
    if (weight > PAGE_WEIGHT) return { ...page, items, next: keyOf(user) };
  }
  return { ...page, items };
}

import { entryOf } from '../../base/collections';
import { BYTES, hold } from '../../base/held';
import type { Moment } from '../../base/moment';
import { sortedBy } from '../../base/sorting';
import type { Work } from '../../base/work';
import { dormancyOf } from '../decisions/chains';
import type { GrantFact } from '../facts/facts';
import { tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import { PAGE_WEIGHT } from './facts';
import { type Page, pageOf } from './pages';
import { finder, type Search } from './search';

export interface Member {
  user: string;
  /** The tenant's roles that the user is a member of. Those that they inherit are not listed. */
  roles: string[];
  /** The roles that the user is a member of only under a condition. */
  conditional?: string[];
  /** Only of the tenant's own users. */
  label?: string;
  suspended?: true;
}

/** The members of a tenant's roles, from any home. An expired membership is none. */
export function* listMembers(view: View, viewer: string, search: Search, moment: Moment): Work<Page<Member>> {
  const memberships = new Map<string, GrantFact[]>();
  for (const role of view.names(viewer, 'role')) {
    yield;
    for (const grant of view.grantsOf(role.name, 'user')) {
      if (!dormancyOf(view, grant, moment)) entryOf(memberships, grant.to, () => []).push(grant);
      yield hold(2 * BYTES.object);
    }
  }
  const ownFact = (user: string): ReturnType<View['name']> => (tenantOf(user) === viewer ? view.name(user) : undefined);
  const finds = finder(search.q);
  const keyOf = (user: string): string | undefined =>
    !search.q || finds(user, ownFact(user)?.label) ? user : undefined;
  const page = yield* pageOf(memberships.keys(), keyOf, search);

  const items: Member[] = [];
  let weight = 0;
  for (const user of page.items) {
    const member: Member = { user, roles: [] };
    for (const { what, when } of yield* sortedBy(memberships.get(user) ?? [], (grant) => grant.what)) {
      (when === undefined ? member.roles : (member.conditional ??= [])).push(what);
      weight++;
    }
    const { label, suspended } = ownFact(user) ?? {};
    items.push({ ...member, ...(label && { label }), ...(suspended && { suspended: true }) });
    if (weight > PAGE_WEIGHT) return { items, next: user };
  }
  return { ...page, items };
}

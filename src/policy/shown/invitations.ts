import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { type Fact, ID_SEPARATOR, type InvitationFact } from '../facts/facts';
import type { View } from '../facts/view';
import { showInvitation } from './facts';
import { type Page } from './pages';
import { finder, type Search } from './search';
import { shownInvitation } from '../kinds/invitation';
import { flag, object, type TypeOf } from '../../base/shapes';
import { pageOfList } from './listings';

export const listedInvitation = object({ ...shownInvitation.fields, expired: flag });

export type ListedInvitation = TypeOf<typeof listedInvitation>;

/** A tenant's invitations that have been neither accepted nor revoked, by role. */
export function* listInvitations(
  view: View,
  viewer: string,
  search: Search,
  moment: Moment,
): Work<Page<ListedInvitation>> {
  const finds = finder(search.q);
  const keyOf = (fact: Fact): string | undefined =>
    fact.kind === 'invitation' && finds(fact.role, fact.id, fact.maker?.user)
      ? fact.role + ID_SEPARATOR + fact.id
      : undefined;
  const page = yield* pageOfList(view, ['invitations', viewer], view.anchoredAt(viewer), keyOf, search);
  const items: ListedInvitation[] = [];
  for (const fact of page.items as InvitationFact[]) {
    items.push({ ...showInvitation(fact), expired: moment.hasPassed(fact.expiresAt) });
    yield;
  }
  return { ...page, items };
}

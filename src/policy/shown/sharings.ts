import type { Work } from '../../base/work';
import { type Fact, ID_SEPARATOR } from '../facts/facts';
import type { View } from '../facts/view';
import { sharing, type SharingFact, type ShownSharing } from '../kinds/sharing';
import { type Page } from './pages';
import { finder, type Search } from './search';
import { pageOfList } from './listings';

/** The names of the attributes that a home tenant lets a partner's conditions read. */
export type ListedSharing = ShownSharing;

/** What the viewer shares, and what is shared with it, by the other tenant. */
export function* listSharings(view: View, viewer: string, search: Search): Work<Page<ListedSharing>> {
  const finds = finder(search.q);
  function keyOf(fact: Fact): string | undefined {
    if (fact.kind !== 'sharing') return undefined;
    const other = fact.tenant === viewer ? fact.partner : fact.tenant;
    return finds(other) ? other + ID_SEPARATOR + fact.tenant : undefined;
  }
  const page = yield* pageOfList(view, ['sharings', viewer], view.anchoredAt(viewer), keyOf, search);
  return { ...page, items: (page.items as SharingFact[]).map(sharing.show) };
}

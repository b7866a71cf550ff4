import { type Fact, ID_SEPARATOR, type KeyFact } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { sameName } from '../facts/names';
import { type Page } from './pages';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import { PAGE_WEIGHT, showKey, weightOf } from './facts';
import { finder, type Search } from './search';
import { shownKey } from '../kinds/key';
import { flag, object, type TypeOf } from '../../base/shapes';
import { pageOfList } from './listings';

export const listedKey = object({ ...shownKey.fields, expired: flag });

export type ListedKey = TypeOf<typeof listedKey>;

/** The keys of a tenant's own users, by user. */
export function* listKeys(
  view: View,
  viewer: string,
  search: Search & { user?: string },
  moment: Moment,
): Work<Page<ListedKey>> {
  const finds = finder(search.q);
  const keyOf = (fact: Fact): string | undefined =>
    fact.kind === 'key' &&
    sameName(search.user ?? fact.user, fact.user) &&
    finds(fact.user, fact.label, fact.id, fact.issuedBy)
      ? fact.user + ID_SEPARATOR + fact.id
      : undefined;

  const page = yield* pageOfList(view, ['keys', viewer], view.anchoredAt(viewer), keyOf, search);
  const items: ListedKey[] = [];
  let weight = 0;
  for (const key of page.items as KeyFact[]) {
    items.push({ ...showKey(key), expired: moment.hasPassed(key.expiresAt) });
    yield;
    if ((weight += weightOf(key)) > PAGE_WEIGHT) return { ...page, items, next: keyOf(key) };
  }
  return { ...page, items };
}

import { type AnswerFact, type Fact, ID_SEPARATOR, type TrustFact } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { sameName } from '../facts/names';
import { type Page, pageOf } from './pages';
import { answerTo, issuerOf, stateOf, type TrustState } from '../facts/trusts';
import { defined } from '../../base/values';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import { PAGE_WEIGHT, type ShownTrust, showTrust, weightOf } from './facts';
import { finder, type Search } from './search';

export interface ListedTrust extends ShownTrust {
  /** The tenant that grants under it. */
  issuer: string;
  state: TrustState;
  answer?: AnswerFact['answer'];
  /** How many rest on it. */
  grants: number;
}

/** The trusts in both directions, by partner. */
export function* listTrusts(
  view: View,
  viewer: string,
  search: Search & { partner?: string },
  moment: Moment,
): Work<Page<ListedTrust>> {
  const finds = finder(search.q);
  function keyOf(fact: Fact): string | undefined {
    if (fact.kind !== 'trust') return undefined;
    const partner = fact.trustor === viewer ? fact.trustee : fact.trustor;
    const isWanted = finds(partner) && sameName(search.partner ?? partner, partner);
    return isWanted ? [partner, fact.trustor, fact.type].join(ID_SEPARATOR) : undefined;
  }

  const page = yield* pageOf(view.anchoredAt(viewer), keyOf, search);
  const items: ListedTrust[] = [];
  let weight = 0;
  for (const trust of page.items as TrustFact[]) {
    const [state, answer] = [stateOf(view, trust, moment), answerTo(view, trust)];
    const item = defined({ ...showTrust(trust), issuer: issuerOf(trust), state, answer, grants: 0 });
    for (const grant of view.grantsOn(trust)) yield void (grant && item.grants++);
    yield void items.push(item);
    if ((weight += weightOf(trust)) > PAGE_WEIGHT) return { items, next: keyOf(trust) };
  }
  return { ...page, items };
}

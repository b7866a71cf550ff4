import { type AnswerFact, type Fact, ID_SEPARATOR, type TrustFact } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { sameName } from '../facts/names';
import { type Page } from './pages';
import { answerTo, findTrust, issuerOf, stateOf, TRUST_STATES, type TrustState } from '../facts/trusts';
import { defined } from '../../base/values';
import type { View } from '../facts/view';
import { countOf, type Work } from '../../base/work';
import { PAGE_WEIGHT, showTrust, weightOf } from './facts';
import { finder, type Search } from './search';
import { shownAnswer } from '../kinds/answer';
import { shownTrust } from '../kinds/trust';
import { count, flag, object, oneOf, optional, text, type TypeOf } from '../../base/shapes';
import { pageOfList } from './listings';
import { withWholeScope } from '../facts/scopes';

const { scope, ...otherTerms } = shownTrust.fields;

export const trustWithoutScope = object(otherTerms);

export const listedTrust = object({
  ...shownTrust.fields,
  /** The tenant that grants under it. */
  issuer: text,
  state: oneOf(...TRUST_STATES),
  answer: optional(shownAnswer.fields.answer),
  /** How many rest on it. */
  grants: count,
});

export interface ListedTrust extends TypeOf<typeof listedTrust> {}

interface TrustSearch extends Search {
  partner?: string;
  state?: TrustState | 'waiting';
  order?: 'waiting';
}

/** The trusts in both directions, by partner. */
export function* listTrusts(view: View, viewer: string, search: TrustSearch, moment: Moment): Work<Page<ListedTrust>> {
  const finds = finder(search.q);
  function keyOf(fact: Fact): string | undefined {
    if (fact.kind !== 'trust') return undefined;
    const partner = fact.trustor === viewer ? fact.trustee : fact.trustor;
    if (!finds(partner) || !sameName(search.partner ?? partner, partner)) return undefined;
    const key = [partner, fact.trustor, fact.type].join(ID_SEPARATOR);
    if (!search.state && !search.order) return key;
    const state = stateOf(view, fact, moment);
    const isWaiting = state === 'awaiting_consent' && fact.trustee === viewer;
    if (search.state === 'waiting' ? !isWaiting : (search.state ?? state) !== state) return undefined;
    return search.order ? (isWaiting ? '0' : '1') + key : key;
  }

  const page = yield* pageOfList(view, ['trusts', viewer], view.anchoredAt(viewer), keyOf, search);
  const items: ListedTrust[] = [];
  let weight = 0;
  for (const stored of page.items as TrustFact[]) {
    const trust = yield* withWholeScope(view, stored, viewer);
    const [state, answer] = [stateOf(view, trust, moment), answerTo(view, trust)];
    const grants = yield* countOf(view.grantsOn(trust));
    items.push(defined({ ...showTrust(trust), issuer: issuerOf(trust), state, answer, grants }));
    yield;
    if ((weight += weightOf(trust)) > PAGE_WEIGHT) return { ...page, items, next: keyOf(trust) };
  }
  return { ...page, items };
}

export const listedAnswer = object({
  ...shownAnswer.fields,
  /** False once the trustor has removed the trust. The answer then counts if it is stated again. */
  stated: flag,
});

export interface ListedAnswer extends TypeOf<typeof listedAnswer> {}

/** The answers that a tenant has given, by trustor. */
export function* listAnswers(
  view: View,
  viewer: string,
  search: Search & { stated?: boolean },
): Work<Page<ListedAnswer>> {
  const finds = finder(search.q);
  const isStated = (answer: AnswerFact): boolean => findTrust(view, answer) !== undefined;
  function keyOf(fact: Fact): string | undefined {
    if (fact.kind !== 'answer' || fact.trustee !== viewer || !finds(fact.trustor)) return undefined;
    return search.stated === !isStated(fact) ? undefined : fact.trustor + ID_SEPARATOR + fact.type;
  }
  const page = yield* pageOfList(view, ['answers', viewer], view.anchoredAt(viewer), keyOf, search);
  const items: ListedAnswer[] = [];
  for (const fact of page.items as AnswerFact[]) {
    const { trustor, trustee, type, answer } = fact;
    items.push({ trustor, trustee, type, answer, stated: isStated(fact) });
    yield;
  }
  return { ...page, items };
}

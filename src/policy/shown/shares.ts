// The roles in the scopes of a tenant's gamma trusts.
import type { Moment } from '../../base/moment';
import { object, oneOf, text, type TypeOf } from '../../base/shapes';
import type { Work } from '../../base/work';
import { ID_SEPARATOR } from '../facts/facts';
import { kindOf } from '../facts/names';
import { scopeEntriesOf } from '../facts/scopes';
import { stateOf, TRUST_STATES } from '../facts/trusts';
import type { View } from '../facts/view';
import { type Page, pageOf } from './pages';
import { finder, type Search } from './search';

export const SHARE_DIRECTIONS = ['given', 'received'] as const;

export const listedShare = object({
  role: text,
  partner: text,
  direction: oneOf(...SHARE_DIRECTIONS),
  /** Of the trust. The role can be handed out only while that is `live`. */
  state: oneOf(...TRUST_STATES),
});
type ListedShare = TypeOf<typeof listedShare>;

/** Gaps mark the steps that found none, where a caller may pause. */
function* sharesAround(view: View, viewer: string, moment: Moment): Iterable<ListedShare | undefined> {
  for (const trust of view.anchoredAt(viewer)) {
    yield undefined;
    if (trust.kind !== 'trust' || trust.type !== 'gamma' || !trust.scope) continue;
    const side =
      trust.trustor === viewer
        ? ({ partner: trust.trustee, direction: 'given' } as const)
        : ({ partner: trust.trustor, direction: 'received' } as const);
    const state = stateOf(view, trust, moment);
    for (const role of trust.scope) yield kindOf(role) === 'role' ? { role, ...side, state } : undefined;
    for (const { role } of scopeEntriesOf(view, trust, viewer)) yield { role, ...side, state };
  }
}

export function listShares(
  view: View,
  viewer: string,
  { direction, ...search }: Search & Partial<Pick<ListedShare, 'direction'>>,
  moment: Moment,
): Work<Page<ListedShare>> {
  const finds = finder(search.q);
  const keyOf = (share: ListedShare | undefined): string | undefined =>
    share && share.direction === (direction ?? share.direction) && finds(share.role, share.partner)
      ? share.partner + ID_SEPARATOR + share.role
      : undefined;
  return pageOf(sharesAround(view, viewer, moment), keyOf, search) as Work<Page<ListedShare>>;
}

import { addOne, entryOf } from '../../base/collections';
import { digestOf } from '../../base/digest';
import { BYTES, hold } from '../../base/held';
import { LIMITS } from '../../base/limits';
import type { Moment } from '../../base/moment';
import { sortedBy } from '../../base/sorting';
import { defined, showTime } from '../../base/values';
import { collect, type Work } from '../../base/work';
import { dormancyOf } from '../decisions/chains';
import { reachedThrough } from '../decisions/crossings';
import { type GrantFact, ID_SEPARATOR } from '../facts/facts';
import { fold, kindOf, sameName, tenantOf } from '../facts/names';
import { findTrust, trustUnder } from '../facts/trusts';
import type { View } from '../facts/view';
import { PAGE_WEIGHT, showTrust } from './facts';
import { grantsAround } from './grants';
import { indexAfter, type Page } from './pages';
import { finder, type Search } from './search';
import { countByTenant, type Hidden, namesOrHidden, sift, Sight } from './sight';
import { trustWithoutScope } from './trusts';
import { list, object, oneOf, optional, text, time, type TypeOf } from '../../base/shapes';
import { wholeList } from './listings';

export const DIRECTIONS = ['inbound', 'outbound'] as const;

type Names = (string | Hidden)[];

/** Users who reach the same roles and permissions. */
const reviewedAccess = object({
  users: namesOrHidden,
  holds: namesOrHidden,
  /** What they reach only under a condition. It is not in `holds`. */
  conditional: namesOrHidden,
});

export type ReviewedAccess = TypeOf<typeof reviewedAccess>;

/** One way across the tenant's boundary, with all that it leads to. */
export const reviewItem = object({
  partner: text,
  /** `inbound` is what outsiders reach here, and `outbound` what the tenant's users reach elsewhere. */
  direction: oneOf(...DIRECTIONS),
  what: text,
  /** The role that it is granted to. None where it is granted straight to the users. */
  to: optional(text, 'None where it is granted straight to the users.'),
  expiresAt: optional(time),
  when: optional(text),
  /** Without its scope, which may be long. A membership needs none. */
  trust: optional(trustWithoutScope, 'A membership needs none.'),
  access: list(reviewedAccess),
});

export interface ReviewItem extends TypeOf<typeof reviewItem> {}

export interface ReviewFilter extends Pick<Search, 'q'> {
  partner?: string;
  direction?: ReviewItem['direction'];
}

/** One grant to a role, or the grants of one name to a partner's users on the same terms. */
interface Crossing extends Pick<ReviewItem, 'partner' | 'direction'> {
  key: string;
  grants: GrantFact[];
}

const MOST_NAMES = 1_000;

/** What one tenant is shown of the access that crosses its boundary. It remembers, so make one for each answer. */
export class Review {
  private readonly sight: Sight;
  private readonly verdicts = new Map<string, boolean>();

  constructor(
    private readonly view: View,
    private readonly viewer: string,
    private readonly moment: Moment,
  ) {
    this.sight = new Sight(view, viewer, moment);
  }

  /** Those that are in force, by partner. */
  *crossings(filter: ReviewFilter): Work<Crossing[]> {
    const { view, viewer, moment } = this;
    const finds = finder(filter.q);
    const found = new Map<string, Crossing>();
    for (const grant of grantsAround(view, viewer)) {
      yield;
      if (!grant || tenantOf(grant.what) === tenantOf(grant.to) || dormancyOf(view, grant, moment)) continue;
      const { what, to, via, expiresAt, when } = grant;
      const direction: Crossing['direction'] = tenantOf(what) === viewer ? 'inbound' : 'outbound';
      const partner = tenantOf(direction === 'inbound' ? to : what);
      if (!sameName(filter.partner ?? partner, partner) || (filter.direction ?? direction) !== direction) continue;
      if (!finds(what, to)) continue;
      const terms = [via, expiresAt, when && (yield* digestOf([when]))];
      const key = fold([partner, direction, what, kindOf(to) === 'role' ? to : '', ...terms].join(ID_SEPARATOR));
      entryOf(found, key, () => ({ key, partner, direction, grants: [] })).grants.push(grant);
      hold(3 * BYTES.object);
    }
    return yield* sortedBy(found.values(), ({ key }) => key);
  }

  /** Nothing if nobody gets anything that way. Past `most`, a list's names are counted. */
  *item({ partner, direction, grants }: Crossing, most = Infinity): Work<ReviewItem | undefined> {
    const { view, viewer, moment } = this;
    const isInbound = direction === 'inbound';
    const isWanted = (user: string): boolean => (tenantOf(user) === viewer) !== isInbound;
    const isAcross = (name: string): boolean => (tenantOf(name) === viewer) === isInbound;

    // Grouped by what is shown, or the groups would tell of what is not.
    const groups = new Map<string, Omit<ReviewedAccess, 'users'> & { users: string[] }>();
    for (const reached of yield* reachedThrough(
      view,
      grants,
      { isWanted, shows: (user) => this.shows(user) },
      moment,
    )) {
      const holds = yield* this.shown(yield* collect(reached.held, isAcross), most);
      const conditional = yield* this.shown(yield* collect(reached.conditional, isAcross), most);
      if (holds.length + conditional.length === 0) continue;
      const key = (yield* keyOf(holds)) + (yield* keyOf(conditional));
      const { users } = entryOf(groups, key, () => ({ users: [], holds, conditional }));
      for (const user of reached.users) {
        users.push(user);
        yield;
      }
    }
    if (groups.size === 0) return undefined;

    const access: ReviewedAccess[] = [];
    for (const [, group] of yield* sortedBy(groups, ([key]) => key)) {
      access.push({ ...group, users: yield* this.shown(group.users, most) });
    }
    const [grant] = grants as [GrantFact];
    const ref = trustUnder(grant);
    const trust = ref && findTrust(view, ref);
    return defined({
      partner,
      direction,
      what: grant.what,
      to: kindOf(grant.to) === 'role' ? grant.to : undefined,
      expiresAt: showTime(grant.expiresAt),
      when: grant.when,
      trust: trust && showTrust({ ...trust, scope: undefined }),
      access,
    });
  }

  private *shows(name: string): Work<boolean> {
    const verdict = this.verdicts.get(name) ?? (yield* this.sight.shows(name));
    return entryOf(this.verdicts, name, () => {
      hold(BYTES.setItem);
      return verdict;
    });
  }

  private *shown(names: string[], most: number): Work<Names> {
    const { shown, hidden } = yield* sift(names, (name) => this.shows(name));
    const sorted = yield* sortedBy(shown, (name) => name);
    for (const name of sorted.splice(most)) yield addOne(hidden, tenantOf(name));
    return [...sorted, ...countByTenant(hidden)];
  }
}

function* keyOf(names: Names): Work<string> {
  const lines: string[] = [];
  for (const name of names) {
    lines.push(JSON.stringify(name));
    yield;
  }
  return yield* digestOf(lines);
}

export function* listReview(
  view: View,
  viewer: string,
  search: Search & ReviewFilter,
  moment: Moment,
): Work<Page<ReviewItem>> {
  const { limit = LIMITS.defaultPage, after = '' } = search;
  const review = new Review(view, viewer, moment);
  const items: ReviewItem[] = [];
  let [weight, last] = [0, after];
  const bytesOf = ({ key, grants }: Crossing): number => 2 * key.length + 3 * BYTES.object * grants.length;
  const crossings = yield* wholeList(view, ['review', viewer], search, () => review.crossings(search), bytesOf);
  for (let at = indexAfter(crossings, after); at < crossings.length; at++) {
    const crossing = crossings[at] as Crossing;
    yield;
    if (items.length === limit || weight > PAGE_WEIGHT) return { items, next: last };
    const item = yield* review.item(crossing, MOST_NAMES);
    last = crossing.key;
    if (!item) continue;
    items.push(item);
    weight += (`${item.when}${item.trust?.when}`.length >> 6) + 1;
    for (const { users, holds, conditional } of item.access) weight += users.length + holds.length + conditional.length;
  }
  return { items };
}

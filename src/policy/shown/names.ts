import { CttmError } from '../../base/errors';
import { holdersOf } from '../decisions/holders';
import { type Split, splitHoldingsOf } from '../decisions/holdings';
import type { NameFact } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { kindOf, type NameKind, readName, sameName, tenantOf } from '../facts/names';
import { namePage, type Page, pageOf, type PageOptions } from './pages';
import { existingName, type View } from '../facts/view';
import { collect, type Work } from '../../base/work';
import { byMatch, finder, type Search } from './search';
import { countByTenant, type Hidden, hidden, namesOrHidden, sift, Sight } from './sight';
import { list, object, optional, type TypeOf } from '../../base/shapes';

export interface SplitPage extends Page {
  /** Of this page, what holds only under a condition. It is not in `items`. */
  conditional?: string[];
}

/** `hidden` counts the whole list, whatever the page and the search, or a search would spell its names out. */
export const siftedPage = object({
  ...namePage.fields,
  hidden: list(hidden),
  /** What holds only under a condition: the names of this page, and counts of those that are not shown. */
  conditional: optional(namesOrHidden, 'What holds only under a condition. It is not in `items`.'),
});

export interface SiftedPage extends TypeOf<typeof siftedPage> {}

/** A tenant's own names, or those `of` another that it has sight of. A missing tenant is like one out of sight. */
export function* listNames(
  view: View,
  viewer: string,
  kind: NameKind,
  search: Search & { of?: string; order?: 'match' },
  moment: Moment,
): Work<Page> {
  const owner = view.tenant(search.of ?? viewer)?.name;
  const sight = new Sight(view, viewer, moment);
  if (owner === undefined || (owner !== viewer && !sight.reaches(owner)))
    return { items: [], ...(search.total && { total: 0 }) };
  const finds = finder(search.q);
  const isListed = (name: string): boolean => (owner === viewer || sight.lists(name)) && finds(name);
  const keyOf = byMatch(search.order && search.q);
  const page = yield* pageOf(view.names(owner, kind), ({ name }) => (isListed(name) ? keyOf(name) : undefined), search);
  return { ...page, items: page.items.map(({ name }) => name) };
}

/** A page of what is held and of what holds only under a condition, in one order. */
export function* splitPage(
  { held, conditional }: Split,
  isWanted: (name: string) => boolean,
  paging: PageOptions,
): Work<SplitPage> {
  function* all(): Iterable<string> {
    yield* held;
    yield* conditional;
  }
  const page = yield* pageOf(all(), (name) => (isWanted(name) ? name : undefined), paging);
  if (conditional.size === 0) return page;
  const apart = page.items.filter((name) => conditional.has(name));
  return {
    ...page,
    items: page.items.filter((name) => held.has(name)),
    ...(apart.length > 0 && { conditional: apart }),
  };
}

function* pageOfSifted({ held, conditional }: Split, kind: NameKind, sight: Sight, search: Search): Work<SiftedPage> {
  function* sifted(names: Set<string>): Work<{ shown: Set<string>; hidden: Hidden[] }> {
    const { shown, hidden } = yield* sift(yield* collect(names, (name) => kindOf(name) === kind), (name) =>
      sight.shows(name),
    );
    const set = new Set<string>();
    for (const name of shown) {
      set.add(name);
      yield;
    }
    return { shown: set, hidden: countByTenant(hidden) };
  }
  const [sure, unsure] = [yield* sifted(held), yield* sifted(conditional)];
  const page = yield* splitPage({ held: sure.shown, conditional: unsure.shown }, finder(search.q), search);
  const apart = [...(page.conditional ?? []), ...unsure.hidden];
  return { ...page, hidden: sure.hidden, ...(apart.length > 0 && { conditional: apart }) };
}

/** The users who hold one of the viewer's roles or permissions, by any chain. */
export function* listHolders(
  view: View,
  viewer: string,
  name: string,
  search: Search,
  moment: Moment,
): Work<SiftedPage> {
  if (!sameName(tenantOf(name), viewer)) {
    throw new CttmError('forbidden', `${viewer} can list the holders only of its own ${kindOf(name)}s.`);
  }
  const sight = new Sight(view, viewer, moment);
  const holders = yield* holdersOf(view, name, moment, { shows: (user) => sight.shows(user) });
  return yield* pageOfSifted(holders, 'user', sight, search);
}

/** One of the viewer's own users. */
export function ownUser(view: View, viewer: string, user: string): NameFact {
  if (sameName(tenantOf(readName(user, ['user'])), viewer)) return existingName(view, user);
  throw new CttmError('forbidden', `${viewer} can ask this only about its own users.`);
}

/** What a user holds, as its home tenant sees it. */
export function* listHoldings(
  view: View,
  viewer: string,
  user: string,
  kind: NameKind,
  search: Search,
  moment: Moment,
): Work<SiftedPage> {
  const holdings = yield* splitHoldingsOf(view, ownUser(view, viewer, user).name, moment);
  return yield* pageOfSifted(holdings, kind, new Sight(view, viewer, moment), search);
}

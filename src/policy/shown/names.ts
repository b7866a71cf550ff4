import { CttmError } from '../../base/errors';
import { holdersOf, holdingsOf } from '../decisions/holdings';
import type { Moment } from '../../base/moment';
import { kindOf, type NameKind, readName, sameName, tenantOf } from '../facts/names';
import { type Page, pageOf } from './pages';
import { existingName, type View } from '../facts/view';
import type { Work } from '../../base/work';
import { finder, type Search } from './search';
import { countByTenant, type Hidden, sift, Sight } from './sight';

/** `hidden` counts the whole list, whatever the page and the search, or a search would spell its names out. */
export interface SiftedPage extends Page {
  hidden: Hidden[];
}

/** A tenant's own names, or those `of` another that it has sight of. A missing tenant is like one out of sight. */
export function* listNames(
  view: View,
  viewer: string,
  kind: NameKind,
  search: Search & { of?: string },
  moment: Moment,
): Work<Page> {
  const owner = view.tenant(search.of ?? viewer)?.name;
  const sight = new Sight(view, viewer, moment);
  if (owner === undefined || (owner !== viewer && !sight.reaches(owner))) return { items: [] };
  const finds = finder(search.q);
  const isListed = (name: string): boolean => (owner === viewer || sight.lists(name)) && finds(name);
  const page = yield* pageOf(view.names(owner, kind), ({ name }) => (isListed(name) ? name : undefined), search);
  return { ...page, items: page.items.map(({ name }) => name) };
}

function* siftedPage(names: Iterable<string>, sight: Sight, search: Search): Work<SiftedPage> {
  const { shown, hidden } = yield* sift(names, (name) => sight.shows(name));
  const finds = finder(search.q);
  const page = yield* pageOf(shown, (name) => (finds(name) ? name : undefined), search);
  return { ...page, hidden: countByTenant(hidden) };
}

export function* listHolders(
  view: View,
  viewer: string,
  permission: string,
  search: Search,
  moment: Moment,
): Work<SiftedPage> {
  if (!sameName(tenantOf(permission), viewer)) {
    throw new CttmError('forbidden', `${viewer} can list the holders only of its own permissions.`);
  }
  return yield* siftedPage(yield* holdersOf(view, permission, moment), new Sight(view, viewer, moment), search);
}

/** What a user holds, as its home tenant sees it. */
export function* listHoldings(
  view: View,
  user: string,
  kind: NameKind,
  search: Search,
  moment: Moment,
): Work<SiftedPage> {
  const { name } = existingName(view, readName(user, ['user']));
  const held = [...(yield* holdingsOf(view, name, moment))].filter((each) => kindOf(each) === kind);
  return yield* siftedPage(held, new Sight(view, tenantOf(name), moment), search);
}

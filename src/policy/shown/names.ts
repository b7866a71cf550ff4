import { CttmError } from '../../base/errors';
import { holdersOf } from '../decisions/holders';
import { type Split, splitHoldingsOf } from '../decisions/holdings';
import type { NameFact } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { kindOf, type NameKind, readName, sameName, tenantOf } from '../facts/names';
import { namePage, type Page, type PageOptions } from './pages';
import { existingName, type View } from '../facts/view';
import { collect, type Work } from '../../base/work';
import { byMatch, finder, type Search } from './search';
import { countByTenant, type Hidden, hidden, namesOrHidden, sift, Sight } from './sight';
import { list, object, optional, type TypeOf } from '../../base/shapes';
import { type ListName, pageOfFound, pageOfList, type Source } from './listings';
import { BYTES } from '../../base/held';
import type { Passed } from '../decisions/terms';
import { scopeEntriesOf } from '../facts/scopes';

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
  function* names(of: string): Iterable<string> {
    for (const { name } of view.names(of, kind)) yield name;
    if (kind !== 'role' || of === viewer) return;
    for (const { role } of scopeEntriesOf(view, { trustor: of, trustee: viewer, type: 'gamma' })) yield role;
  }
  const keyIfListed = (name: string): string | undefined => (isListed(name) ? keyOf(name) : undefined);
  return yield* pageOfList(view, ['names', viewer, kind], names(owner), keyIfListed, search);
}

interface Held {
  name: string;
  isConditional: boolean;
}

/** What is held and what holds only under a condition, as one list. */
function sourceOf<More>(
  { held, conditional }: Split,
  isWanted: (name: string) => boolean,
  more: More,
): Source<Held, More> {
  function* items(): Iterable<Held> {
    for (const name of held) yield { name, isConditional: false };
    for (const name of conditional) yield { name, isConditional: true };
  }
  return { items: items(), keyOf: ({ name }) => (isWanted(name) ? name : undefined), summary: more };
}

function splitUp({ items, ...rest }: Page<Held>): SplitPage {
  const namesOf = (isConditional: boolean): string[] =>
    items.filter((each) => each.isConditional === isConditional).map(({ name }) => name);
  const conditional = namesOf(true);
  return { items: namesOf(false), ...rest, ...(conditional.length > 0 && { conditional }) };
}

/** A page of the names of one kind that `find` gives, with none hidden. `list` says what it finds. */
export function* splitPage(
  view: View,
  list: ListName,
  find: () => Work<Split>,
  kind: NameKind,
  paging: PageOptions,
): Work<SplitPage> {
  const { page } = yield* pageOfFound(view, [...list, kind], paging, function* () {
    return sourceOf(yield* find(), (name) => kindOf(name) === kind, undefined);
  });
  return splitUp(page);
}

function* pageOfSifted(
  view: View,
  list: ListName,
  find: () => Work<Split>,
  kind: NameKind,
  sight: Sight,
  search: Search,
): Work<SiftedPage> {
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
  const { page, summary } = yield* pageOfFound(view, [...list, kind], search, function* () {
    const { held, conditional } = yield* find();
    const [sure, unsure] = [yield* sifted(held), yield* sifted(conditional)];
    const counts = { sure: sure.hidden, unsure: unsure.hidden };
    const source = sourceOf({ held: sure.shown, conditional: unsure.shown }, finder(search.q), counts);
    return { ...source, summaryBytes: BYTES.object * (sure.hidden.length + unsure.hidden.length) };
  });
  // Copies, since the counts are kept for the next page.
  const copied = (counts: Hidden[]): Hidden[] => counts.map((each) => ({ ...each }));
  const split = splitUp(page);
  const apart = [...(split.conditional ?? []), ...copied(summary.unsure)];
  return { ...split, hidden: copied(summary.sure), ...(apart.length > 0 && { conditional: apart }) };
}

/** The users who hold one of the viewer's roles or permissions, by any chain. */
export function* listHolders(
  view: View,
  viewer: string,
  name: string,
  search: Search & Pick<Passed, 'resource'>,
  moment: Moment,
): Work<SiftedPage> {
  if (!sameName(tenantOf(name), viewer)) {
    throw new CttmError('forbidden', `${viewer} can list the holders only of its own ${kindOf(name)}s.`);
  }
  const sight = new Sight(view, viewer, moment);
  // The result is kept. So all that `find` is given, such as a resource, must be in the list's name or stay in `search`.
  const passed = { resource: search.resource };
  const find = (): Work<Split> => holdersOf(view, name, moment, { shows: (user) => sight.shows(user), passed });
  return yield* pageOfSifted(view, ['holders', viewer, name], find, 'user', sight, search);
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
  const { name } = ownUser(view, viewer, user);
  const find = (): Work<Split> => splitHoldingsOf(view, name, moment);
  return yield* pageOfSifted(view, ['holdings', viewer, name], find, kind, new Sight(view, viewer, moment), search);
}

import { entryOf } from '../../base/collections';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { isOnResource, kindOf, tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import { ALWAYS, type Way, waysAcross } from './chains';
import type { Through } from './holdings';
import { type Links, ON_RESOURCES_IN_A_STEP } from './links';
import type { Term } from './terms';

// The conditions under which chains lead somewhere, worked out before there is anything to try them on.

/** A chain that has come to a name. `hasPassed` tells whether an active role was on it. */
export interface Arrival {
  name: string;
  start: string;
  hasPassed: boolean;
  way: Way;
}

export interface Search {
  /** Settles a condition now, or with no verdict leaves it in the ways. */
  settle?(term: Term): boolean | undefined;
  through?: Through;
  /** Ways can multiply at each link. Past so many to one name, the search gives nothing. */
  most: number;
  /** For chains that have come to the origin from elsewhere. */
  from?: Pick<Arrival, 'start' | 'hasPassed'>;
  /** Takes the chains that come to a role on a resource, where the search goes no further. */
  arrivals?: Arrival[];
}

const isSame = (a: Term, b: Term): boolean => a.when === b.when && a.author === b.author && a.consumer === b.consumer;
export const isWithin = (some: Way, all: Way): boolean => some.every((term) => all.some((each) => isSame(term, each)));

/** Adds a way unless one there asks no more, and drops those that ask more than it. */
function addWay(ways: Way[], way: Way): boolean {
  if (ways.some((each) => isWithin(each, way))) return false;
  ways.splice(0, ways.length, ...ways.filter((each) => !isWithin(way, each)), way);
  return true;
}

function extended(way: Way, link: Way, { settle }: Search): Way | undefined {
  let longer = way;
  for (const term of link) {
    const verdict = settle?.(term);
    if (verdict === false) return undefined;
    if (!verdict && !isWithin([term], longer)) longer = [...longer, term];
  }
  return longer;
}

/** For each name that chains from a user or a role can reach, the sets of conditions of which one must be met. */
export function* waysFrom(
  view: View,
  links: Links,
  origin: string,
  moment: Moment,
  search: Search,
): Work<Map<string, Way[]> | undefined> {
  const { through, most } = search;
  const found = new Map<string, Way[]>();
  const seen = new Map<string, Way[]>();
  const isUser = kindOf(origin) === 'user';
  const outset = search.from ?? { start: tenantOf(origin), hasPassed: !through };
  const waiting: Arrival[] = [{ name: origin, ...outset, way: ALWAYS[0] as Way }];
  let onResources = 0;

  for (const from of waiting) {
    yield;
    for (const grant of links(from.name)) {
      const name = grant.what;
      const isEnd = isOnResource(name);
      if (!isEnd || ++onResources % ON_RESOURCES_IN_A_STEP === 0) yield;
      const start = isUser && from.name === origin ? tenantOf(name) : from.start;
      const across = waysAcross(view, grant, start, moment);
      const isRole = kindOf(name) === 'role';
      const hasPassed = from.hasPassed || (isRole && through?.(name) === true);
      for (const link of typeof across === 'string' ? [] : across) {
        const way = extended(from.way, link, search);
        if (!way) continue;
        if (isEnd) {
          search.arrivals?.push({ name, start, hasPassed, way });
          continue;
        }
        const toName = entryOf(found, name, () => []);
        if (hasPassed) addWay(toName, way);
        const toState = isRole ? entryOf(seen, `${hasPassed} ${start} ${name}`, () => []) : undefined;
        if (toState && addWay(toState, way)) waiting.push({ name, start, hasPassed, way });
        if (Math.max(toName.length, toState?.length ?? 0, way.length) > most) return undefined;
      }
    }
  }
  return found;
}

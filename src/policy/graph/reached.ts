// Sums up the conditions on chains, link by link.
import { ALWAYS, type Way } from '../decisions/chains';
import { isWithin } from '../decisions/ways';

export type Ways = readonly Way[];

export const NEVER: Ways = [];

/** Ways can multiply at each link. Past so many to one name, or so many terms in one, no table is made. */
const MOST_WAYS = 16;

/** The ways along one stretch of a chain and then along the next. */
export function inSequence(first: Ways, then: Ways): Ways {
  if (first === ALWAYS || then === NEVER) return then;
  if (then === ALWAYS) return first;
  return first.flatMap((way) => then.map((next) => [...way, ...next.filter((term) => !isWithin([term], way))]));
}

/** The known ways and some more, without those that ask more than another. The same list if none is new. Nothing if too many. */
export function together(known: Ways, more: Ways): Ways | undefined {
  if (known === ALWAYS || more === ALWAYS) return ALWAYS;
  let ways = known;
  for (const way of more) {
    if (way.length === 0) return ALWAYS;
    if (ways.some((each) => isWithin(each, way))) continue;
    ways = [...ways.filter((each) => !isWithin(way, each)), way];
    if (ways.length > MOST_WAYS || way.length > MOST_WAYS) return undefined;
  }
  return ways;
}

/** The names that a walk has come to, by their numbers, each with the ways to it. */
export class Reached {
  readonly ways = new Map<number, Ways>();
  /** Once set, some ways are missing. */
  hasTooManyWays = false;

  /** Tells whether that is news, which the walk must then carry further. */
  add(name: number, more: Ways): boolean {
    const known = this.ways.get(name) ?? NEVER;
    const ways = together(known, more);
    if (!ways) this.hasTooManyWays = true;
    if (!ways || ways === known) return false;
    this.ways.set(name, ways);
    return true;
  }
}

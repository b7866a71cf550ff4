import { grant } from '../kinds/grant';
import { anyName } from '../kinds/names';
import { descriptionOf } from '../kinds/table';
import { type Effect, type Fact, isName } from './facts';

/** About what a fact takes in memory. It must not change between a fact's coming and its going. */
export function bytesOf(fact: Fact): number {
  if (fact.kind === 'grant') return grant.bytes(fact);
  return isName(fact) ? anyName.bytes(fact) : descriptionOf(fact).bytes(fact);
}

/** How many plain facts an effect is worth, in the time that it takes to store and to apply. */
export function costOf({ before, after }: Effect): number {
  return 1 + (((before ? bytesOf(before) : 0) + (after ? bytesOf(after) : 0)) >> 10);
}

/** Whether some effects cost more than so many plain ones. */
export function costsMore(effects: readonly Effect[], most: number): boolean {
  let cost = 0;
  return effects.length > most || effects.some((effect) => (cost += costOf(effect)) > most);
}

import { type Effect, factIn, idOf } from '../facts/facts';
import type { Impact } from './impact';
import { sameJson } from '../../base/values';
import type { Work } from '../../base/work';

/** All that a change does. */
export interface Outcome {
  effects: Effect[];
  impacts: Impact[];
}

function* itemsOf({ effects, impacts }: Outcome): Iterable<[string, unknown]> {
  for (const effect of effects) yield [idOf(factIn(effect)), effect];
  for (const { users, gains, loses } of impacts) {
    const difference = JSON.stringify([gains, loses]);
    for (const user of users) yield [user, difference];
  }
}

export function* sameOutcome(a: Outcome, b: Outcome): Work<boolean> {
  const unmatched = new Map<string, unknown>();
  for (const [key, item] of itemsOf(a)) yield void unmatched.set(key, item);
  for (const [key, item] of itemsOf(b)) {
    if (!sameJson(unmatched.get(key), item)) return false;
    unmatched.delete(key);
    yield;
  }
  return unmatched.size === 0;
}

import { digestOf } from '../../base/digest';
import { hold } from '../../base/held';
import type { Work } from '../../base/work';
import type { Effect } from '../facts/facts';
import type { Impact } from './impact';

/** All that a change does. */
export interface Outcome {
  effects: Effect[];
  impacts: Impact[];
}

const inKeyOrder = (_: string, value: unknown): unknown =>
  typeof value !== 'object' || value === null || Array.isArray(value)
    ? value
    : Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));

function* linesOf({ effects, impacts }: Outcome): Iterable<string> {
  for (const { before, after } of effects) {
    // These two only tell when the change was judged.
    const line = JSON.stringify([before, after && { ...after, born: undefined, createdAt: undefined }], inKeyOrder);
    hold(2 * line.length);
    yield line;
  }
  for (const { users, id } of impacts) for (const user of users) yield `${user}\t${id}`;
}

/** The same for changes that put and delete the same facts, and by which the same users gain and lose the same. */
export function fingerprintOf(outcome: Outcome): Work<string> {
  return digestOf(linesOf(outcome));
}

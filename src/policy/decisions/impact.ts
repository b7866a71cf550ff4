import { entryOf } from '../../base/collections';
import { digestOf } from '../../base/digest';
import { BYTES, hold } from '../../base/held';
import type { Moment } from '../../base/moment';
import { collect, type Work } from '../../base/work';
import type { Effect } from '../facts/facts';
import type { View } from '../facts/view';
import { usersConcerned } from './concerned';
import { Entitlements, type Viewer } from './entitlements';
import type { Split } from './holdings';
import { ConditionRation } from './ration';
import { isOnResource, wholeOf } from '../facts/names';

export interface Difference {
  gains: string[];
  loses: string[];
  /** What comes to hold, or ceases to hold, only under a condition. */
  conditional: { gains: string[]; loses: string[] };
}

/** Users who all gain and lose the same permissions. */
export interface Impact {
  users: string[];
  /** The same for the same difference. */
  id: string;
  sizes: Record<'gains' | 'loses' | 'conditionalGains' | 'conditionalLoses', number>;
  /** Worked out again when asked for: the lists of all groups together can be far too long to keep. */
  difference(): Work<Difference>;
}

/** Whoever holds a permission whole has it on every resource. */
const lacks = (names: Set<string>, name: string): boolean => !names.has(name) && !names.has(wholeOf(name));

function* differenceOf(had: Split, has: Split): Work<Difference> {
  const isNew = (name: string): boolean =>
    !had.conditional.has(name) && (!isOnResource(name) || lacks(had.held, wholeOf(name)));
  return {
    gains: yield* collect(has.held, (name) => lacks(had.held, name)),
    loses: yield* collect(had.held, (name) => lacks(has.held, name)),
    conditional: {
      gains: yield* collect(has.conditional, isNew),
      loses: yield* collect(had.conditional, (name) => !has.conditional.has(name) && lacks(has.held, name)),
    },
  };
}

function* linesOf({ gains, loses, conditional }: Difference): Iterable<string> {
  for (const [at, names] of [gains, loses, conditional.gains, conditional.loses].entries()) {
    for (const name of names) yield at + name;
  }
}

/** Who gains and loses which permissions between two views that differ by some effects. */
export function* impactOf(
  before: View,
  after: View,
  effects: readonly Effect[],
  moment: Moment,
  viewer: Viewer,
): Work<Impact[]> {
  const ration = new ConditionRation(viewer.tenant);
  const [then, now] = [
    new Entitlements(before, moment, viewer, ration),
    new Entitlements(after, moment, viewer, ration),
  ];
  const byHoldings = new Map<string, Impact>();
  const byDifference = new Map<string, Impact>();

  function* differenceFor(user: string): Work<Difference> {
    const [was, is] = [yield* then.of(user), yield* now.of(user)];
    return yield* differenceOf(yield* was.permissions(), yield* is.permissions());
  }

  for (const user of yield* usersConcerned(before, after, effects)) {
    const holdings = `${(yield* then.of(user)).id} ${(yield* now.of(user)).id}`;
    let impact = byHoldings.get(holdings);
    if (!impact) {
      const difference = yield* differenceFor(user);
      const { gains, loses, conditional } = difference;
      const id = yield* digestOf(linesOf(difference));
      const sizes = {
        gains: gains.length,
        loses: loses.length,
        conditionalGains: conditional.gains.length,
        conditionalLoses: conditional.loses.length,
      };
      impact = entryOf(byDifference, id, () => ({ users: [], id, sizes, difference: () => differenceFor(user) }));
      byHoldings.set(holdings, impact);
      hold(4 * BYTES.object + holdings.length);
    }
    impact.users.push(user);
  }
  return yield* collect(byDifference.values(), ({ sizes }) => Object.values(sizes).some((size) => size > 0));
}

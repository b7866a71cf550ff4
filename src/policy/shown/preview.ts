import { addOne, entryOf } from '../../base/collections';
import type { Moment } from '../../base/moment';
import { couldEndAccess } from '../decisions/concerned';
import { tenantOf } from '../facts/names';
import type { Viewer } from '../decisions/entitlements';
import type { Impact } from '../decisions/impact';
import { sortedBy } from '../../base/sorting';
import type { Outcome } from '../decisions/outcomes';
import { pageOf } from './pages';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import { showEffects } from './effects';
import { showGrant, shownEffect, type ShownGrant, shownGrant } from './facts';
import { keyLeft, keysLeft } from './keys-left';
import { countByTenant, type Hidden, hidden, namesOrHidden, sift, Sight } from './sight';
import { count, list, object, optional, text, titled, type TypeOf } from '../../base/shapes';

/** Users who all gain and lose the same permissions. */
const accessChange = object({
  users: namesOrHidden,
  gains: namesOrHidden,
  loses: namesOrHidden,
  /** What comes to hold, or ceases to hold, only under a condition. */
  conditional: optional(object({ gains: namesOrHidden, loses: namesOrHidden })),
});

export type AccessChange = TypeOf<typeof accessChange>;

/** What a change would do, as the tenant that makes it may see it. */
export const preview = titled(
  'Preview',
  object({
    /** The revision that was looked at. Pass it as `ifRevision` to do just what is shown here. */
    revision: count,
    /** What may not be expected, such as that the provider can bring a removed user back. */
    warnings: optional(list(text), 'Such as that the provider can bring a removed user back.'),
    /** The largest groups first. */
    access: list(accessChange),
    deletedGrants: list(shownGrant),
    /** Keys that go on working, though whoever issued them no longer manages the tenant. */
    keysLeft: optional(
      list(keyLeft),
      'Keys that go on working, though whoever issued them no longer manages the tenant.',
    ),
    effects: list(shownEffect),
    /** The effects that are not listed. */
    otherEffects: list(hidden),
    /** In full, also where a list is cut short. */
    totals: object({
      usersGaining: count,
      usersLosing: count,
      usersGainingConditionally: optional(count),
      usersLosingConditionally: optional(count),
      deletedGrants: count,
      keysLeft: optional(count),
      effects: count,
    }),
  }),
);

export interface Preview extends TypeOf<typeof preview> {}

const MOST_GROUPS = 100;
const MOST_NAMES = 1_000;
const MOST_NAMES_IN_ALL = 100_000;
const MOST_EFFECTS = 1_000;
const MOST_KEYS = 100;

const TOTALS = [
  ['gains', 'usersGaining'],
  ['loses', 'usersLosing'],
  ['conditionalGains', 'usersGainingConditionally'],
  ['conditionalLoses', 'usersLosingConditionally'],
] as const;

/**
 * A tenant that looks at a change. It is shown the names that it is shown before the change or after it.
 * Its own trusts count only as they were, or it could list a partner's people by a trust that it never states.
 */
export function viewerOf(before: View, after: View, tenant: string, isConfined: boolean, moment: Moment): Viewer {
  const sights = [
    new Sight(before, tenant, moment),
    new Sight(after, tenant, moment, ({ trustor }) => trustor !== tenant),
  ];
  const verdicts = new Map<string, boolean>();
  function* shows(name: string): Work<boolean> {
    let verdict = tenantOf(name) === tenant || verdicts.get(name);
    if (verdict !== undefined) return verdict;
    for (const sight of sights) verdict ||= yield* sight.shows(name);
    return entryOf(verdicts, name, () => verdict === true);
  }
  return { tenant, isConfined, shows };
}

/** A change that is not made, with the policy on either side of it. */
export interface Tried extends Outcome {
  before: View;
  after: View;
  viewer: Viewer;
}

export function* showPreview(outcome: Tried, moment: Moment): Work<Omit<Preview, 'revision'>> {
  const { tenant: viewer, shows } = outcome.viewer;
  function* showNames(names: string[]): Work<(string | Hidden)[]> {
    const { shown, hidden } = yield* sift(names, shows);
    const { items } = yield* pageOf(shown, (name) => name, { limit: MOST_NAMES });
    const listed = new Set(items);
    for (const name of shown) {
      if (!listed.has(name)) addOne(hidden, tenantOf(name));
      yield;
    }
    return [...items, ...countByTenant(hidden)];
  }

  const totals: Preview['totals'] = {
    usersGaining: 0,
    usersLosing: 0,
    deletedGrants: 0,
    effects: outcome.effects.length,
  };
  const access: AccessChange[] = [];
  const bySize = ({ users }: Impact): string => String(Number.MAX_SAFE_INTEGER - users.length);
  let weight = 0;
  for (const { users, sizes, difference } of yield* sortedBy(outcome.impacts, bySize)) {
    for (const [size, total] of TOTALS) if (sizes[size] > 0) totals[total] = (totals[total] ?? 0) + users.length;
    yield;
    if (access.length === MOST_GROUPS || weight > MOST_NAMES_IN_ALL) continue;
    const { gains, loses, conditional } = yield* difference();
    const group: AccessChange = {
      users: yield* showNames(users),
      gains: yield* showNames(gains),
      loses: yield* showNames(loses),
    };
    if (sizes.conditionalGains + sizes.conditionalLoses > 0) {
      group.conditional = { gains: yield* showNames(conditional.gains), loses: yield* showNames(conditional.loses) };
    }
    access.push(group);
    weight += [group, group.conditional ?? {}].flatMap(Object.values).flat().length;
  }
  // A tenant's change deletes only grants that it is party to.
  const deletedGrants: ShownGrant[] = [];
  for (const effect of outcome.effects) {
    yield;
    if (effect.before?.kind !== 'grant' || effect.after) continue;
    if (++totals.deletedGrants <= MOST_EFFECTS) deletedGrants.push(showGrant(effect.before));
  }
  const shown = { access, deletedGrants, ...(yield* showEffects(outcome.effects, viewer, MOST_EFFECTS)), totals };
  const couldEndAdmin = outcome.effects.some(couldEndAccess);
  const keys = couldEndAdmin ? yield* keysLeft(outcome, viewer, moment) : [];
  if (keys.length === 0) return shown;
  return { ...shown, keysLeft: keys.slice(0, MOST_KEYS), totals: { ...totals, keysLeft: keys.length } };
}

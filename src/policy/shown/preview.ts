import { addOne, entryOf } from '../../base/collections';
import type { Moment } from '../../base/moment';
import { tenantOf } from '../facts/names';
import type { Outcome } from '../decisions/outcomes';
import { pageOf } from './pages';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import { showEffects } from './effects';
import { showGrant, type ShownEffect, type ShownGrant } from './facts';
import { countByTenant, type Hidden, sift, Sight } from './sight';

/** Users who all gain and lose the same permissions. */
export interface AccessChange {
  users: (string | Hidden)[];
  gains: (string | Hidden)[];
  loses: (string | Hidden)[];
}

/** What a change would do, as the tenant that makes it may see it. */
export interface Preview {
  /** The revision that was looked at. Pass it as `ifRevision` to do just what is shown here. */
  revision: number;
  /** The largest groups first. */
  access: AccessChange[];
  deletedGrants: ShownGrant[];
  effects: ShownEffect[];
  /** The effects that are not listed. */
  otherEffects: Hidden[];
  /** In full, also where a list is cut short. */
  totals: { usersGaining: number; usersLosing: number; deletedGrants: number; effects: number };
}

const MOST_GROUPS = 100;
const MOST_NAMES = 1_000;
const MOST_EFFECTS = 1_000;

export function* showPreview(
  before: View,
  after: View,
  outcome: Outcome,
  viewer: string,
  moment: Moment,
): Work<Omit<Preview, 'revision'>> {
  const sights = [new Sight(before, viewer, moment), new Sight(after, viewer, moment)];
  const verdicts = new Map<string, boolean>();
  function* shows(name: string): Work<boolean> {
    let verdict = verdicts.get(name);
    if (verdict !== undefined) return verdict;
    for (const sight of sights) verdict ||= yield* sight.shows(name);
    return entryOf(verdicts, name, () => verdict === true);
  }
  function* showNames(names: string[]): Work<(string | Hidden)[]> {
    const { shown, hidden } = yield* sift(names, shows);
    const { items } = yield* pageOf(shown, (name) => name, { limit: MOST_NAMES });
    const listed = new Set(items);
    for (const name of shown) yield void (listed.has(name) || addOne(hidden, tenantOf(name)));
    return [...items, ...countByTenant(hidden)];
  }

  const totals = { usersGaining: 0, usersLosing: 0, deletedGrants: 0, effects: outcome.effects.length };
  const access: AccessChange[] = [];
  for (const { users, gains, loses } of outcome.impacts.toSorted((a, b) => b.users.length - a.users.length)) {
    if (gains.length > 0) totals.usersGaining += users.length;
    if (loses.length > 0) totals.usersLosing += users.length;
    if (access.length < MOST_GROUPS) {
      access.push({ users: yield* showNames(users), gains: yield* showNames(gains), loses: yield* showNames(loses) });
    }
  }
  // A tenant's change deletes only grants that it is party to.
  const deletedGrants: ShownGrant[] = [];
  for (const effect of outcome.effects) {
    yield;
    if (effect.before?.kind !== 'grant' || effect.after) continue;
    if (++totals.deletedGrants <= MOST_EFFECTS) deletedGrants.push(showGrant(effect.before));
  }
  return { access, deletedGrants, ...(yield* showEffects(outcome.effects, viewer, MOST_EFFECTS)), totals };
}

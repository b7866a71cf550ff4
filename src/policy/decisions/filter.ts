import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { allOf, anyOf, conditionOf, type Query } from '../conditions';
import { tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import { activeUser, type Question, throughOneOf } from './holdings';
import { linksBetween } from './links';
import { asChecked, inputsFor, type Term } from './terms';
import { waysFrom } from './ways';

/** The resources for which a user holds a permission: all, none, or those that a query finds. */
export function* resourcesAllowed(
  view: View,
  name: string,
  wanted: string,
  moment: Moment,
  { roles, context }: Question,
): Work<Query | boolean> {
  const [user, permission] = [activeUser(view, name), view.name(wanted)];
  if (!user || permission?.kind !== 'permission') return false;
  const asked = { owner: tenantOf(permission.name), context };
  const { meets } = asChecked(view, user, moment, asked);
  const seesResource = (term: Term): boolean => term.author === asked.owner && conditionOf(term.when).reads.resource;

  const links = yield* linksBetween(view, user.name, permission.name);
  const found = yield* waysFrom(view, links, user.name, moment, {
    settle: (term) => (seesResource(term) ? undefined : meets(term)),
    through: throughOneOf(roles),
    most: LIMITS.waysInFilter,
  });
  if (!found) {
    throw new CttmError(
      'limit',
      `More than ${LIMITS.waysInFilter} sets of conditions lead from ${user.name} to ${permission.name}, which is too many for one query. Merge some.`,
    );
  }
  const alternatives: (Query | boolean)[] = [];
  for (const way of found.get(permission.name) ?? []) {
    const queries: (Query | boolean)[] = [];
    for (const term of way) {
      queries.push(conditionOf(term.when).query(inputsFor(view, term, user, moment.now, asked)));
      yield;
    }
    alternatives.push(allOf(queries));
  }
  return anyOf(alternatives);
}

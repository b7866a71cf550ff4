import { entryOf } from '../../base/collections';
import { BYTES, hold } from '../../base/held';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { conditionOf } from '../conditions';
import type { GrantFact } from '../facts/facts';
import { isOnResource, kindOf, tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import { counts, kept, reachOf } from './chains';
import { activeUser, type Split } from './holdings';
import { type Links, linksFromUsers, linksWithResources, seniorsOf } from './links';
import { asChecked, asPossible, type Circumstances, noting } from './terms';
import { GivenOnResources } from './on-resources';

// Who gets what by way of certain grants. Each chain from one tenant's user to another's name has a
// link at either boundary, so the grants at a tenant's boundary account for all that crosses it.

/** Users who get the same names. */
export interface Reached extends Split {
  users: string[];
}

interface Askers {
  isWanted(user: string): boolean;
  /** A condition that reads the user is evaluated only for those who are shown. */
  shows(user: string): Work<boolean>;
}

type Judges = Record<'held' | 'possible', Circumstances>;

/** Each user's first links toward some grants, and the links from there on. */
function* approachesTo(
  view: View,
  grants: GrantFact[],
  { isWanted }: Askers,
): Work<{ firsts: Map<string, GrantFact[]>; above: Links }> {
  const firsts = new Map<string, GrantFact[]>();
  function add(link: GrantFact): void {
    if (!isWanted(link.to)) return;
    entryOf(firsts, link.to, () => []).push(link);
    hold(2 * BYTES.object);
  }
  const roles: string[] = [];
  for (const grant of grants) yield kindOf(grant.to) === 'user' ? add(grant) : void roles.push(grant.to);
  const seniors = yield* seniorsOf(view, roles);
  for (const role of seniors.keys()) {
    yield;
    for (const link of linksFromUsers(view, role)) yield add(link);
  }
  return { firsts, above: (name) => seniors.get(name) ?? [] };
}

/** `grants` are one grant to a role, or grants of one name to users. */
export function* reachedThrough(view: View, grants: GrantFact[], askers: Askers, moment: Moment): Work<Reached[]> {
  const [grant] = grants as [GrantFact];
  const { firsts, above } = yield* approachesTo(view, grants, askers);

  function* namesFrom(links: GrantFact[], circumstances: Circumstances): Work<Set<string>> {
    const starts = new Map<string, string[]>();
    for (const link of links) {
      const start = tenantOf(link.what);
      if (counts(view, link, start, circumstances)) entryOf(starts, start, () => []).push(link.what);
      yield;
    }
    const names = new Set<string>();
    for (const [start, roles] of starts) {
      const passes =
        kindOf(grant.to) === 'user' ||
        ((yield* reachOf(view, above, roles, start, circumstances)).has(grant.to) &&
          counts(view, grant, start, circumstances));
      if (!passes) continue;
      const given = new GivenOnResources(view, start, circumstances);
      for (const name of yield* reachOf(view, linksWithResources(view), [grant.what], start, circumstances)) {
        names.add(name);
        for (const permission of isOnResource(name) ? yield* given.namedBy(name) : []) names.add(permission);
        yield;
      }
    }
    return names;
  }
  function* reachedFrom(links: GrantFact[], judges: Judges): Work<Reached> {
    const [held, conditional] = [yield* namesFrom(links, judges.held), yield* namesFrom(links, judges.possible)];
    for (const name of held) {
      conditional.delete(name);
      yield;
    }
    return { users: [], held: kept(held), conditional: kept(conditional) };
  }

  const all: Reached[] = [];
  const common = new Map<string, { reached: Reached; isPersonal: boolean }>();
  for (const [name, links] of firsts) {
    yield;
    const user = activeUser(view, name);
    if (!user) continue;
    let key = '';
    for (const { what, when = '', expiresAt } of links) {
      key += `${what}\t${moment.hasPassed(expiresAt)}\t${when}\0`;
      yield;
    }
    let known = common.get(key);
    if (!known) {
      let isPersonal = false;
      const possible = noting(
        asPossible(view, undefined, moment),
        ({ when }) => (isPersonal ||= conditionOf(when).reads.user),
      );
      const reached = yield* reachedFrom(links, { held: asChecked(view, undefined, moment), possible });
      common.set(key, (known = { reached, isPersonal }));
      yield hold(2 * key.length + BYTES.object);
      all.push(reached);
    }
    if (known.isPersonal && (yield* askers.shows(name))) {
      const judges = { held: asChecked(view, user, moment), possible: asPossible(view, user, moment) };
      all.push({ ...(yield* reachedFrom(links, judges)), users: [name] });
    } else known.reached.users.push(name);
  }
  return all.filter(({ users }) => users.length > 0);
}

import { dormancyOf, obstacleAt, reachOf } from './chains';
import { entryOf } from '../../base/collections';
import type { GrantFact } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { kindOf, tenantOf } from '../facts/names';
import { grantsHeldBy, type View } from '../facts/view';
import type { Work } from '../../base/work';

/** What a user is granted directly, by grants in force. */
export function* directHoldings(view: View, user: string, moment: Moment): Work<string[]> {
  const names: string[] = [];
  for (const grant of grantsHeldBy(view, user)) {
    if (!dormancyOf(view, grant, moment)) names.push(grant.what);
    yield;
  }
  return names;
}

/** The roles and permissions that follow from direct holdings, through an active role if any are named. */
export function* holdingsFrom(
  view: View,
  direct: string[],
  moment: Moment,
  activeRoles?: readonly string[],
): Work<Set<string>> {
  const held = new Set(activeRoles ? [] : direct);
  const active = activeRoles?.flatMap((role) => view.name(role)?.name ?? []).filter((name) => kindOf(name) === 'role');
  const rolesByStart = new Map<string, string[]>();
  for (const name of direct) if (kindOf(name) === 'role') entryOf(rolesByStart, tenantOf(name), () => []).push(name);

  for (const [start, roles] of rolesByStart) {
    const all = yield* reachOf(view, roles, start, moment);
    const reached = active
      ? yield* reachOf(
          view,
          active.filter((role) => all.has(role)),
          start,
          moment,
        )
      : all;
    for (const name of reached) held.add(name);
  }
  return held;
}

/** The roles and permissions that a user holds. Anything but an existing user holds none. */
export function* holdingsOf(
  view: View,
  name: string,
  moment: Moment,
  activeRoles?: readonly string[],
): Work<Set<string>> {
  const user = view.name(name);
  if (user?.kind !== 'user') return new Set();
  return yield* holdingsFrom(view, yield* directHoldings(view, user.name, moment), moment, activeRoles);
}

export function* holds(
  view: View,
  user: string,
  name: string,
  moment: Moment,
  activeRoles?: readonly string[],
): Work<boolean> {
  const permission = view.name(name);
  return permission?.kind === 'permission' && (yield* holdingsOf(view, user, moment, activeRoles)).has(permission.name);
}

/** Every role above some names, in force or not, with its grants that lead toward them. */
export function* seniorsOf(view: View, names: Iterable<string>): Work<Map<string, GrantFact[]>> {
  const seniors = new Map<string, GrantFact[]>();
  for (const name of names) seniors.set(name, []);
  for (const name of seniors.keys()) {
    for (const grant of view.grantsOf(name, 'role')) {
      entryOf(seniors, grant.to, () => []).push(grant);
      yield;
    }
  }
  return seniors;
}

/** Of the names above a target, those from which a chain that starts in `start` gets to it. */
function* leadingTo(
  view: View,
  target: string,
  seniors: Map<string, GrantFact[]>,
  roles: string[],
  start: string,
  moment: Moment,
): Work<Set<string>> {
  const usableFrom = new Map<string, string[]>(roles.map((role) => [role, []]));
  for (const name of usableFrom.keys()) {
    for (const grant of seniors.get(name) ?? []) {
      if (!obstacleAt(view, grant, start, moment)) entryOf(usableFrom, grant.what, () => []).push(name);
      yield;
    }
  }
  const leading = new Set([target]);
  for (const name of leading) for (const senior of usableFrom.get(name) ?? []) leading.add(senior);
  return leading;
}

/** The users who hold a permission. */
export function* holdersOf(view: View, name: string, moment: Moment): Work<Set<string>> {
  const holders = new Set<string>();
  const permission = view.name(name);
  if (permission?.kind !== 'permission') return holders;

  const seniors = yield* seniorsOf(view, [permission.name]);
  const byStart = new Map<string, string[]>();
  for (const senior of seniors.keys()) entryOf(byStart, tenantOf(senior), () => []).push(senior);

  for (const [start, names] of byStart) {
    const leading = yield* leadingTo(view, permission.name, seniors, names, start, moment);
    for (const first of names.filter((each) => leading.has(each))) {
      for (const grant of view.grantsOf(first, 'user')) {
        if (!dormancyOf(view, grant, moment)) holders.add(grant.to);
        yield;
      }
    }
  }
  return holders;
}

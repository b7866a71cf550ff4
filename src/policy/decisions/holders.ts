import { entryOf } from '../../base/collections';
import type { Moment } from '../../base/moment';
import { collect, type Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { tenantOf, wholeOf } from '../facts/names';
import type { View } from '../facts/view';
import { counts, kept } from './chains';
import { activeUser, reaches, type Split } from './holdings';
import { insideAbove, linksFromUsers, seniorsOf } from './links';
import { asChecked, asPossible, type Circumstances, noting, type Passed } from './terms';
import { typeOf } from '../facts/resource-types';
import { type Inside, isForeign, rolesFor, suits } from './on-resources';

/** Of the names above some targets, those from which a chain that starts in `start` gets to one. */
function* leadingTo(
  view: View,
  targets: readonly string[],
  seniors: Map<string, GrantFact[]>,
  roles: Iterable<string>,
  start: string,
  circumstances: Circumstances,
): Work<Set<string>> {
  const usableFrom = new Map<string, string[]>();
  for (const role of roles) {
    usableFrom.set(role, []);
    yield;
  }
  for (const name of usableFrom.keys()) {
    for (const grant of seniors.get(name) ?? []) {
      if (counts(view, grant, start, circumstances)) entryOf(usableFrom, grant.what, () => []).push(name);
      yield;
    }
  }
  const leading = new Set(targets);
  for (const name of leading)
    for (const senior of usableFrom.get(name) ?? []) {
      leading.add(senior);
      yield;
    }
  return leading;
}

/** The roles on a resource that may give a permission for what the circumstances are about. */
function* rolesOnResources(view: View, inside: Inside, permission: string, { about }: Circumstances): Work<string[]> {
  if (about !== 'any') return yield* rolesFor(view, inside, permission, about?.resource);
  const roles = new Set<string>();
  for (const whole of inside.keys()) {
    for (const { what } of view.grantsOf(whole, 'onResource')) {
      if (suits(view, permission, what)) roles.add(what);
      yield;
    }
  }
  return [...kept(roles)];
}

/** The users who hold a role or a permission, under circumstances that are the same for all. It stops at `most`. */
export function* holdersUnder(
  view: View,
  name: string,
  circumstances: Circumstances,
  most = Infinity,
): Work<Set<string>> {
  const holders = new Set<string>();
  const target = view.name(name);
  if (!target || target.kind === 'user') return holders;

  const { about } = circumstances;
  if (typeof about === 'object' && isForeign(view, target.name, about.resource)) return holders;

  const inside: Inside = about && typeOf(view, target.name) ? yield* insideAbove(view, target.name) : new Map();
  const onResources = yield* rolesOnResources(view, inside, target.name, circumstances);
  const seniors = yield* seniorsOf(view, [target.name, ...onResources]);
  const byStart = new Map<string, string[]>();
  for (const senior of seniors.keys()) {
    entryOf(byStart, tenantOf(senior), () => []).push(senior);
    yield;
  }

  for (const [start, names] of byStart) {
    const giving = yield* leadingTo(view, [target.name], inside, inside.keys(), start, circumstances);
    const ends = yield* collect(onResources, (role) => giving.has(wholeOf(role)));
    const leading = yield* leadingTo(view, [target.name, ...ends], seniors, names, start, circumstances);
    for (const first of names) {
      yield;
      for (const grant of leading.has(first) ? linksFromUsers(view, first) : []) {
        const isHeld = counts(view, grant, start, circumstances) && activeUser(view, grant.to);
        if (isHeld && holders.add(grant.to).size >= most) return holders;
        yield;
      }
    }
  }
  return kept(holders);
}

interface Viewing {
  /** A condition that reads the user is evaluated only for those who are shown, or it could spell the others out. */
  shows?(user: string): Work<boolean>;
  passed?: Passed;
}

/** The users who hold a role or a permission. */
export function* holdersOf(view: View, name: string, moment: Moment, { shows, passed }: Viewing = {}): Work<Split> {
  const asked = { ...passed, owner: tenantOf(view.name(name)?.name ?? '') };
  let hasConditions = false;
  const forAnyone = noting(asChecked(view, undefined, moment, asked), () => (hasConditions = true));
  const held = yield* holdersUnder(view, name, forAnyone);
  const conditional = new Set<string>();
  const mayBeOnResource = asked.resource === undefined && typeOf(view, name) !== undefined && view.name(name);
  if (!hasConditions && !mayBeOnResource) return { held, conditional };

  const target = view.name(name)?.name as string;
  for (const candidate of yield* holdersUnder(view, name, asPossible(view, undefined, moment, asked))) {
    yield;
    if (held.has(candidate)) continue;
    const user = !shows || (yield* shows(candidate)) ? activeUser(view, candidate) : undefined;
    if (user && (yield* reaches(view, user, target, asChecked(view, user, moment, asked)))) held.add(candidate);
    else if (!user || (yield* reaches(view, user, target, asPossible(view, user, moment, asked)))) {
      conditional.add(candidate);
    }
  }
  return { held, conditional };
}

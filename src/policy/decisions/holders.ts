import { entryOf } from '../../base/collections';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import { counts, kept } from './chains';
import { activeUser, reaches, type Split } from './holdings';
import { linksFromUsers, seniorsOf } from './links';
import { asChecked, type Asked, asPossible, type Circumstances, noting } from './terms';

/** Of the names above a target, those from which a chain that starts in `start` gets to it. */
function* leadingTo(
  view: View,
  target: string,
  seniors: Map<string, GrantFact[]>,
  roles: string[],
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
  const leading = new Set([target]);
  for (const name of leading)
    for (const senior of usableFrom.get(name) ?? []) {
      leading.add(senior);
      yield;
    }
  return leading;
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

  const seniors = yield* seniorsOf(view, [target.name]);
  const byStart = new Map<string, string[]>();
  for (const senior of seniors.keys()) {
    entryOf(byStart, tenantOf(senior), () => []).push(senior);
    yield;
  }

  for (const [start, names] of byStart) {
    const leading = yield* leadingTo(view, target.name, seniors, names, start, circumstances);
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
  asked?: Asked;
}

/** The users who hold a role or a permission. */
export function* holdersOf(view: View, name: string, moment: Moment, { shows, asked }: Viewing = {}): Work<Split> {
  let hasConditions = false;
  const forAnyone = noting(asChecked(view, undefined, moment, asked), () => (hasConditions = true));
  const held = yield* holdersUnder(view, name, forAnyone);
  const conditional = new Set<string>();
  if (!hasConditions) return { held, conditional };

  const target = view.name(name)?.name as string;
  for (const candidate of yield* holdersUnder(view, name, asPossible(view, undefined, moment))) {
    yield;
    if (held.has(candidate)) continue;
    const user = !shows || (yield* shows(candidate)) ? activeUser(view, candidate) : undefined;
    if (user && (yield* reaches(view, user, target, asChecked(view, user, moment, asked)))) held.add(candidate);
    else if (!user || (yield* reaches(view, user, target, asPossible(view, user, moment)))) conditional.add(candidate);
  }
  return { held, conditional };
}

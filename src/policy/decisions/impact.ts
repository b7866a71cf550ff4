import { entryOf } from '../../base/collections';
import { CttmError } from '../../base/errors';
import { type Effect, type Fact, factIn, type TrustRef } from '../facts/facts';
import { directHoldings, holdingsFrom, seniorsOf } from './holdings';
import { LIMITS } from '../../base/limits';
import type { Moment } from '../../base/moment';
import { kindOf } from '../facts/names';
import { consumerOf } from '../facts/trusts';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';

/** Users who all gain and lose the same permissions. */
export interface Impact {
  users: string[];
  gains: string[];
  loses: string[];
}

function trustsMovedBy(view: View, fact: Fact): TrustRef[] {
  if (fact.kind === 'trust' || fact.kind === 'answer') return [fact];
  return fact.kind === 'tenant' ? [...view.anchoredAt(fact.name)].filter((each) => each.kind === 'trust') : [];
}

/** The users whose permissions the effects could change. A new chain's first new link is enough to find its user. */
function* usersConcerned(before: View, effects: readonly Effect[]): Work<Set<string>> {
  const users = new Set<string>();
  const roles = new Set<string>();
  const consumers = new Set<string>();
  const add = (name: string): unknown => (kindOf(name) === 'user' ? users : roles).add(name);

  for (const effect of effects) {
    const fact = factIn(effect);
    if (fact.kind === 'grant') add(fact.to);
    for (const trust of trustsMovedBy(before, fact)) {
      consumers.add(consumerOf(trust));
      for (const grant of before.grantsOn(trust)) yield void add(grant.to);
    }
    yield;
  }
  for (const consumer of consumers) for (const role of before.names(consumer, 'role')) yield void roles.add(role.name);
  for (const role of (yield* seniorsOf(before, roles)).keys()) {
    for (const grant of before.grantsOf(role, 'user')) yield void users.add(grant.to);
  }
  return users;
}

/** Finds the permissions that follow from direct holdings, and walks from each role only once. */
function permissionFinder(view: View, moment: Moment): (direct: string[]) => Work<Set<string>> {
  const known = new Map<string, string[]>();
  return function* (direct) {
    const permissions = new Set<string>();
    for (const name of direct) {
      const reached =
        known.get(name) ??
        [...(yield* holdingsFrom(view, [name], moment))].filter((each) => kindOf(each) === 'permission');
      known.set(name, reached);
      for (const [at, permission] of reached.entries()) {
        permissions.add(permission);
        if (at % 8 === 0) yield;
      }
    }
    return permissions;
  };
}

function* compare(before: View, after: View, effects: readonly Effect[], moment: Moment): Work<Impact[]> {
  const [permissionsBefore, permissionsAfter] = [permissionFinder(before, moment), permissionFinder(after, moment)];
  const lacking = (some: Set<string>, others: Set<string>): string[] =>
    [...some].filter((name) => !others.has(name)).sort();
  const byHoldings = new Map<string, Impact>();
  const byDifference = new Map<string, Impact>();

  for (const user of yield* usersConcerned(before, effects)) {
    const [was, is] = [yield* directHoldings(before, user, moment), yield* directHoldings(after, user, moment)];
    const holdings = JSON.stringify([was.sort(), is.sort()]);
    let impact = byHoldings.get(holdings);
    if (!impact) {
      const [had, has] = [yield* permissionsBefore(was), yield* permissionsAfter(is)];
      const [gains, loses] = [lacking(has, had), lacking(had, has)];
      impact = entryOf(byDifference, JSON.stringify([gains, loses]), () => ({ users: [], gains, loses }));
      byHoldings.set(holdings, impact);
    }
    impact.users.push(user);
  }
  return [...byDifference.values()].filter(({ gains, loses }) => gains.length + loses.length > 0);
}

/** Who gains and loses which permissions between two views that differ by some effects. */
export function* impactOf(before: View, after: View, effects: readonly Effect[], moment: Moment): Work<Impact[]> {
  const work = compare(before, after, effects, moment);
  for (let steps = 0; steps < LIMITS.previewSteps; steps++) {
    const step = work.next();
    if (step.done) return step.value;
    yield;
  }
  throw new CttmError(
    'limit',
    'This change reaches too many users and roles to preview. Split it, or make it without dryRun and ifRevision.',
  );
}

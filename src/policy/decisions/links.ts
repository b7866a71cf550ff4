import { entryOf } from '../../base/collections';
import { BYTES, hold } from '../../base/held';
import { giveUp, race, type Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { everyoneAt, isEveryone, kindOf, tenantOf } from '../facts/names';
import { isLetIn } from '../facts/trusts';
import { type Gaps, grantsBetween, grantsHeldBy, type View } from '../facts/view';

// The grants that chains are made of, whether or not they are in force. Here alone is it
// written that a user is a member of its home's `tenant.everyone`.

/** The links that leave a user or a role. */
export type Links = (name: string) => Iterable<GrantFact>;

/** Tells whether a walk must leave a name out. */
type Skips = (name: string) => boolean;
type Found = Map<string, GrantFact[]>;

/** Once one walk has ended short of some tenants, the other may go on to so many steps to do without a load. */
const STEPS_TO_SPARE_A_LOAD = 20_000;
/** To spare a load of more tenants than this, it goes on to its end. */
const MANY_TENANTS = 1_000;

function homeMembership(user: string): GrantFact {
  const issuer = tenantOf(user);
  return { kind: 'grant', what: everyoneAt(issuer), to: user, issuer };
}

/** Left out while it leads nowhere, so that no list shows it. */
function* homeLink(view: View, user: string): Iterable<GrantFact> {
  const [granted] = grantsHeldBy(view, everyoneAt(tenantOf(user)));
  if (granted) yield homeMembership(user);
}

export function allLinks(view: View): Links {
  return function* (name) {
    yield* grantsHeldBy(view, name);
    if (kindOf(name) === 'user') yield* homeLink(view, name);
  };
}

/**
 * Where tenants are loaded on demand, tells links that no chain from a user to a tenant's names can
 * count, so that the tenants behind them need not be loaded.
 */
function inVainToward(view: View, user: string, owner: string): (grant: GrantFact) => boolean {
  // A walk reads the user's own links first. A chain that starts with the owner never comes back to it.
  let startsElsewhere = false;
  return ({ what, to }) => {
    const tenant = tenantOf(what);
    if (tenant === owner) return false;
    if (kindOf(what) === 'permission') return true;
    if (to !== user) return !startsElsewhere;
    const couldLead = isLetIn(view, tenant, owner);
    startsElsewhere ||= couldLead;
    return !couldLead;
  };
}

/** The links by which users hold a name directly. */
export function* linksFromUsers(view: View, name: string): Iterable<GrantFact> {
  if (!isEveryone(name)) return yield* view.grantsOf(name, 'user');
  for (const user of view.names(tenantOf(name), 'user')) yield homeMembership(user.name);
}

/** Every role above some names, with its links that lead toward them. */
export function* seniorsOf(view: View, names: Iterable<string>, skips?: Skips): Work<Found> {
  const seniors = new Map<string, GrantFact[]>();
  for (const name of names) {
    seniors.set(name, []);
    yield;
  }
  for (const name of seniors.keys()) {
    yield;
    for (const grant of skips?.(name) ? [] : view.grantsOf(name, 'role')) {
      entryOf(seniors, grant.to, () => []).push(grant);
      yield hold(BYTES.object);
    }
  }
  return seniors;
}

function* upFrom(view: View, targets: Iterable<string>, user: string, skips?: Skips): Work<Found> {
  const links = yield* seniorsOf(view, targets, skips);
  const first: GrantFact[] = [];
  const everyone = everyoneAt(tenantOf(user));
  for (const name of links.keys()) {
    first.push(...(name === everyone ? homeLink(view, user) : grantsBetween(view, name, user)));
    yield;
  }
  return links.set(user, first);
}

/** The links to roles and to one target. It looks the target up at each role, so a role's other permissions cost nothing. */
function linksToRolesAnd(view: View, target: string, user: string): Links {
  return function* (name) {
    if (kindOf(target) === 'permission') yield* grantsBetween(view, target, name);
    yield* view.grantsTo(name, 'role');
    if (name === user) yield* homeLink(view, user);
  };
}

function* downFrom(user: string, links: Links, isInVain?: (grant: GrantFact) => boolean, skips?: Skips): Work<Found> {
  const found = new Map<string, GrantFact[]>([[user, []]]);
  for (const [name, leaving] of found) {
    yield;
    for (const grant of skips?.(name) ? [] : links(name)) {
      if (!isInVain?.(grant)) {
        leaving.push(grant);
        if (kindOf(grant.what) === 'role' && !found.has(grant.what)) found.set(grant.what, []);
      }
      yield hold(BYTES.object);
    }
  }
  return found;
}

/** Races two walks that skip the tenants which are lacking. If both skip some, those of the one that skips fewer are missed. */
function* withFewestLoads(gaps: Gaps, ...walks: ((skips: Skips) => Work<Found>)[]): Work<Found> {
  const runs = walks.map((walk) => {
    const lacking = new Set<string>();
    return { lacking, work: walk((name) => gaps.lacks(name) && Boolean(lacking.add(tenantOf(name)))) };
  });
  let fewest: Set<string> | undefined;
  try {
    for (let running = runs, steps = 0; running.length > 0; steps++) {
      for (const run of running) {
        const step = run.work.next();
        if (step.done && run.lacking.size === 0) return step.value;
        const isFewer = run.lacking.size < (fewest?.size ?? Infinity);
        if (step.done && isFewer) fewest = run.lacking;
        if (step.done || !isFewer) running = running.filter((other) => other !== run);
      }
      if (fewest && fewest.size <= MANY_TENANTS && steps > STEPS_TO_SPARE_A_LOAD) break;
      yield;
    }
  } finally {
    for (const { work } of runs) giveUp(work);
  }
  for (const tenant of fewest ?? []) gaps.miss(tenant);
  return new Map();
}

/**
 * At least the links of every chain from a user to a name. They are sought from both ends, since any
 * tenant can widen the user's end, and only the owner and its partners the other. Chains that cannot
 * count may be left out, unless `blockedToo` asks for them.
 */
export function* linksBetween(view: View, user: string, target: string, blockedToo = false): Work<Links> {
  const down = linksToRolesAnd(view, target, user);
  const found = yield* view.gaps
    ? withFewestLoads(
        view.gaps,
        (skips) => downFrom(user, down, blockedToo ? undefined : inVainToward(view, user, tenantOf(target)), skips),
        (skips) => upFrom(view, [target], user, skips),
      )
    : race(downFrom(user, down), upFrom(view, [target], user));
  return (name) => found.get(name) ?? [];
}

/**
 * At least the links of every chain that counts from a user to any permission of a tenant. Once it misses no
 * tenant, `linksBetween` misses none for any one of those permissions.
 */
export function* linksInto(view: View, user: string, owner: string, gaps = view.gaps): Work<Links> {
  if (!gaps) return allLinks(view);
  function* permissions(): Iterable<string> {
    for (const { name } of view.names(owner, 'permission')) yield name;
  }
  const found = yield* withFewestLoads(
    gaps,
    (skips) => downFrom(user, allLinks(view), inVainToward(view, user, owner), skips),
    (skips) => upFrom(view, permissions(), user, skips),
  );
  return (name) => found.get(name) ?? [];
}

import { entryOf } from '../../base/collections';
import { BYTES, hold } from '../../base/held';
import { giveUp, race, type Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { everyoneAt, isEveryone, isOnResource, kindOf, tenantOf, wholeOf } from '../facts/names';
import { isLetIn } from '../facts/trusts';
import { type Gaps, grantsBetween, grantsHeldBy, type View } from '../facts/view';
import { hasResourceTypes } from '../facts/resource-types';

// The grants that chains are made of, whether or not they are in force. Here alone is it
// written that a user is a member of its home's `tenant.everyone`.

/** The links that leave a user or a role. */
export type Links = (name: string) => Iterable<GrantFact>;

/** So many grants on a resource make one step of work. A filter must take in tens of thousands with no pause. */
export const ON_RESOURCES_IN_A_STEP = 8;

/** Tells whether a walk must leave a name out. */
type Skips = (name: string) => boolean;
type Found = Map<string, GrantFact[]>;

/** Once one walk has ended short of some tenants, the other may go on to so many steps to do without a load. */
const STEPS_TO_SPARE_A_LOAD = 20_000;
/** To spare a load of more tenants than this, it goes on to its end. */
const MANY_TENANTS = 1_000;

/** Nearly every search for a name's seniors ends sooner, and then the tenant's other roles are not read. */
const HEAD_START_FROM_BELOW = 500;

function homeMembership(user: string): GrantFact {
  const issuer = tenantOf(user);
  return { kind: 'grant', what: everyoneAt(issuer), to: user, issuer };
}

/** Left out while it leads nowhere, so that no list shows it. */
function* homeLink(view: View, user: string): Iterable<GrantFact> {
  const [granted] = grantsHeldBy(view, everyoneAt(tenantOf(user)));
  if (granted) yield homeMembership(user);
}

/** The links to whole roles and to permissions. */
export function allLinks(view: View): Links {
  return function* (name) {
    yield* view.grantsTo(name, 'permission');
    yield* view.grantsTo(name, 'role');
    if (kindOf(name) === 'user') yield* homeLink(view, name);
  };
}

/** Those to roles on a resource too. No link leaves such a role: `on-resources.ts` says what it gives. */
export function linksWithResources(view: View): Links {
  const whole = allLinks(view);
  return function* (name) {
    yield* whole(name);
    yield* view.grantsTo(name, 'onResource');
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

/** The same for one name inside its tenant, by way of the grants of that name and of its seniors. */
function* insideFromBelow(view: View, target: string): Work<Found> {
  const isOutside = (name: string): boolean => tenantOf(name) !== tenantOf(target);
  const seniors = yield* seniorsOf(view, [target], isOutside);
  for (const name of seniors.keys()) {
    if (isOutside(name)) seniors.delete(name);
    yield;
  }
  return seniors;
}

/** By way of all the tenant's own roles, so that it never meets what partners have granted to theirs. */
function* insideFromAbove(view: View, target: string): Work<Found> {
  for (let step = 0; step < HEAD_START_FROM_BELOW; step++) yield;
  const links = linksToRolesAnd(view, [target]);
  const giving: Found = new Map();
  for (const { name } of view.names(tenantOf(target), 'role')) {
    for (const grant of links(name)) {
      entryOf(giving, grant.what, () => []).push(grant);
      yield hold(BYTES.object);
    }
    yield;
  }
  const seniors: Found = new Map([[target, []]]);
  for (const name of seniors.keys()) {
    for (const grant of giving.get(name) ?? []) {
      entryOf(seniors, grant.to, () => []).push(grant);
      yield;
    }
  }
  return seniors;
}

/** A name and the roles that lead to it inside its tenant, each with its links on the way. */
export function insideAbove(view: View, target: string): Work<Found> {
  return race(insideFromBelow(view, target), insideFromAbove(view, target));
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

/** The links to whole roles and to some targets. It looks those up at each role, so a role's other grants cost nothing. */
function linksToRolesAnd(view: View, targets: readonly string[], user?: string): Links {
  const ends = targets.filter((target) => kindOf(target) === 'permission' || isOnResource(target));
  return function* (name) {
    for (const end of ends) yield* grantsBetween(view, end, name);
    yield* view.grantsTo(name, 'role');
    if (name === user) yield* homeLink(view, user);
  };
}

function* downFrom(user: string, links: Links, isInVain?: (grant: GrantFact) => boolean, skips?: Skips): Work<Found> {
  const found = new Map<string, GrantFact[]>([[user, []]]);
  let onResources = 0;
  for (const [name, leaving] of found) {
    yield;
    for (const grant of skips?.(name) ? [] : links(name)) {
      const isEnd = isOnResource(grant.what);
      if (!isInVain?.(grant)) {
        leaving.push(grant);
        if (kindOf(grant.what) === 'role' && !isEnd && !found.has(grant.what)) found.set(grant.what, []);
      }
      hold(BYTES.object);
      if (!isEnd || ++onResources % ON_RESOURCES_IN_A_STEP === 0) yield;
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
 * At least the links of every chain from a user to some names of one tenant. They are sought from both ends, since any
 * tenant can widen the user's end, and only the owner and its partners the other. Chains that cannot
 * count may be left out, unless `blockedToo` asks for them.
 */
export function* linksBetween(view: View, user: string, targets: readonly string[], blockedToo = false): Work<Links> {
  const down = linksToRolesAnd(view, targets, user);
  const owner = tenantOf(targets[0] as string);
  const found = yield* view.gaps
    ? withFewestLoads(
        view.gaps,
        (skips) => downFrom(user, down, blockedToo ? undefined : inVainToward(view, user, owner), skips),
        (skips) => upFrom(view, targets, user, skips),
      )
    : race(downFrom(user, down), upFrom(view, targets, user));
  return (name) => found.get(name) ?? [];
}

/**
 * As `linksBetween`, toward some roles of the target's tenant on any resource. With `mostEach`, it may leave out
 * all but so many grants on a resource to each name.
 */
export function* linksByResources(
  view: View,
  user: string,
  target: string,
  roles: ReadonlyMap<string, unknown>,
  mostEach = Infinity,
): Work<Links> {
  const toRoles = linksToRolesAnd(view, [], user);
  function* links(name: string): Iterable<GrantFact> {
    yield* toRoles(name);
    let seen = 0;
    for (const grant of view.grantsTo(name, 'onResource')) {
      if (seen++ === mostEach) return;
      yield grant;
    }
  }
  function down(skips?: Skips): Work<Found> {
    const isInVain = skips && inVainToward(view, user, tenantOf(target));
    const isLeftOut = (grant: GrantFact): boolean =>
      isOnResource(grant.what) ? !roles.has(wholeOf(grant.what)) : isInVain?.(grant) === true;
    return downFrom(user, links, isLeftOut, skips);
  }
  function* granted(): Iterable<string> {
    for (const role of roles.keys()) for (const { what } of view.grantsOf(role, 'onResource')) yield what;
  }
  const up = (skips?: Skips): Work<Found> => upFrom(view, granted(), user, skips);
  const found = yield* view.gaps ? withFewestLoads(view.gaps, down, up) : race(down(), up());
  return (name) => found.get(name) ?? [];
}

/**
 * At least the links of every chain that counts from a user to any permission of a tenant. Once it misses no
 * tenant, `linksBetween` misses none for any one of those permissions.
 */
export function* linksInto(view: View, user: string, owner: string, gaps = view.gaps): Work<Links> {
  if (!gaps) return allLinks(view);
  function* ends(): Iterable<string> {
    for (const { name } of view.names(owner, 'permission')) yield name;
    for (const { name } of hasResourceTypes(view) ? view.names(owner, 'role') : []) {
      for (const { what } of view.grantsOf(name, 'onResource')) yield what;
    }
  }
  const found = yield* withFewestLoads(
    gaps,
    (skips) => downFrom(user, allLinks(view), inVainToward(view, user, owner), skips),
    (skips) => upFrom(view, ends(), user, skips),
  );
  return (name) => found.get(name) ?? [];
}

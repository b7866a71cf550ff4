import { entryOf } from '../../base/collections';
import { briefly } from '../../base/held';
import type { Moment } from '../../base/moment';
import { collect, race, type Work } from '../../base/work';
import type { NameFact } from '../facts/facts';
import { faultOnResource, fold, isOnResource, kindOf, tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import { counts, kept, reachOf } from './chains';
import { allLinks, type Links, linksBetween, linksInto, linksWithResources } from './links';
import { asChecked, asPossible, type Circumstances, type Judge, noting, type Passed } from './terms';
import { hasResourceTypes, type ResourceType, typeOf } from '../facts/resource-types';
import { GivenOnResources, isForeign, reachesOnResource } from './on-resources';

/** What may come with a question, besides the user and the permission. */
export interface Question extends Passed {
  /** Active roles: only a chain through one of them counts. */
  roles?: readonly string[];
}

/** Tells the roles of which a chain must pass one. */
export type Through = (role: string) => boolean;

/** Anything but an existing user who is not suspended holds nothing. */
export function activeUser(view: View, name: string): NameFact | undefined {
  const user = view.name(name);
  return user?.kind === 'user' && !user.suspended ? user : undefined;
}

/** It looks no role up, since a role's tenant may not be held. */
export function throughOneOf(roles: readonly string[] | undefined): Through | undefined {
  // Folding its case would make a misspelt id another resource's.
  const active = roles && new Set(roles.filter((role) => !isOnResource(role) || !faultOnResource(role)).map(fold));
  return active && ((role) => active.has(fold(role)));
}

/** What a user is granted directly, by links that count. */
export function* directHoldings(view: View, links: Links, user: string, circumstances: Circumstances): Work<string[]> {
  const names: string[] = [];
  for (const grant of links(user)) {
    if (counts(view, grant, tenantOf(grant.what), circumstances)) names.push(grant.what);
    yield;
  }
  return names;
}

/** The roles and permissions that follow from direct holdings. */
export function* holdingsFrom(
  view: View,
  links: Links,
  direct: readonly string[],
  circumstances: Circumstances,
  through?: Through,
): Work<Set<string>> {
  const held = new Set<string>();
  const rolesByStart = new Map<string, string[]>();
  for (const name of direct) {
    if (kindOf(name) === 'role') entryOf(rolesByStart, tenantOf(name), () => []).push(name);
    else if (!through) held.add(name);
    yield;
  }
  for (const [start, roles] of rolesByStart) {
    let reached = yield* reachOf(view, links, roles, start, circumstances);
    if (through) {
      const passed = yield* collect(reached, (name) => kindOf(name) === 'role' && through(name));
      reached = yield* reachOf(view, links, passed, start, circumstances);
    }
    for (const name of reached) {
      held.add(name);
      yield;
    }
  }
  return held;
}

/** The roles and permissions that a user holds by some links. */
function* holdingsBy(
  view: View,
  links: Links,
  user: NameFact,
  circumstances: Circumstances,
  roles?: readonly string[],
): Work<Set<string>> {
  const direct = yield* directHoldings(view, links, user.name, circumstances);
  return kept(yield* holdingsFrom(view, links, direct, circumstances, throughOneOf(roles)));
}

/** The roles and permissions that a user holds, as `check` finds with no resource and no context. */
export function* holdingsOf(view: View, name: string, moment: Moment, roles?: readonly string[]): Work<Set<string>> {
  const user = activeUser(view, name);
  return user ? yield* holdingsBy(view, allLinks(view), user, asChecked(view, user, moment), roles) : new Set();
}

function* byTenant(names: Iterable<string>): Work<Map<string, string[]>> {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    entryOf(groups, tenantOf(name), () => []).push(name);
    yield;
  }
  return groups;
}

/** What is held, and apart from it what holds only under a condition. */
export interface Split {
  held: Set<string>;
  conditional: Set<string>;
}

/** `onResources` has the tenants in which the user may hold a role on a resource. Such roles are in neither list. */
export function* splitHoldingsOf(view: View, name: string, moment: Moment): Work<Split & { onResources: Set<string> }> {
  const split = { held: new Set<string>(), conditional: new Set<string>(), onResources: new Set<string>() };
  const user = activeUser(view, name);
  if (!user) return split;
  let hasConditions = false;
  const checked = noting(asChecked(view, user, moment), () => (hasConditions = true));
  split.held = yield* holdingsBy(view, allLinks(view), user, checked);
  if (!hasConditions && !hasResourceTypes(view)) return split;
  const [links, possible] = [linksWithResources(view), asPossible(view, user, moment)];
  const firsts = yield* directHoldings(view, links, user.name, possible);
  for (const [start, names] of yield* byTenant(firsts)) {
    const given = new GivenOnResources(view, start, possible);
    const lists = new Set<readonly string[]>();
    for (const each of yield* reachOf(view, links, names, start, possible)) {
      if (isOnResource(each)) {
        split.onResources.add(tenantOf(each));
        lists.add(yield* given.by(each));
      } else if (!split.held.has(each)) split.conditional.add(each);
      yield;
    }
    for (const permissions of lists) {
      for (const each of permissions) if (!split.held.has(each)) split.conditional.add(each);
      yield;
    }
  }
  kept(split.conditional);
  return split;
}

function* search(
  view: View,
  user: NameFact,
  target: string,
  circumstances: Circumstances,
  roles?: readonly string[],
): Work<boolean> {
  const { about } = circumstances;
  if (typeof about === 'object' && isForeign(view, target, about.resource)) return false;
  const links = yield* linksBetween(view, user.name, [target]);
  if ((yield* holdingsBy(view, links, user, circumstances, roles)).has(target)) return true;
  if (!typeOf(view, target)) return false;
  return yield* reachesOnResource(view, user.name, target, circumstances, throughOneOf(roles));
}

/** Whether a chain that counts leads from a user to a role or a permission. */
export function reaches(...question: Parameters<typeof search>): Work<boolean> {
  return briefly(search(...question));
}

/** The decision, made with no table. `judge` says how conditions are taken. */
export function* holds(
  view: View,
  name: string,
  wanted: string,
  moment: Moment,
  { roles, resource, context }: Question = {},
  judge: Judge = asChecked,
): Work<boolean> {
  const [user, permission] = [activeUser(view, name), view.name(wanted)];
  if (!user || permission?.kind !== 'permission') return false;
  const circumstances = judge(view, user, moment, { owner: tenantOf(permission.name), resource, context });
  return yield* reaches(view, user, permission.name, circumstances, roles);
}

/** Which of a tenant's permissions that are about some types a user holds for one resource. */
export function* permissionsOn(
  view: View,
  name: string,
  tenant: string,
  types: readonly ResourceType[],
  moment: Moment,
  question: Question,
): Work<string[]> {
  const held: string[] = [];
  for (const stem of types.flatMap((type) => type.permissions)) {
    const permission = view.name(stem + tenant)?.name;
    if (permission !== undefined && (yield* holds(view, name, permission, moment, question))) held.push(permission);
  }
  return held;
}

/** One tenant's permissions that a user holds. It costs no more than asking for each, whatever else the user has. */
export function* permissionsAt(
  view: View,
  name: string,
  tenant: string,
  moment: Moment,
  { roles, resource, context }: Question = {},
): Work<string[]> {
  const [user, owner] = [activeUser(view, name), view.tenant(tenant)?.name];
  if (!user || owner === undefined) return [];
  const circumstances = asChecked(view, user, moment, { owner, resource, context });
  function* fromUser(holder: NameFact, at: string): Work<string[]> {
    const held = yield* holdingsBy(view, yield* linksInto(view, holder.name, at), holder, circumstances, roles);
    return yield* collect(held, (each) => kindOf(each) === 'permission' && tenantOf(each) === owner);
  }
  function* oneByOne(holder: NameFact, at: string): Work<string[]> {
    const held: string[] = [];
    for (const permission of view.names(at, 'permission')) {
      if (yield* reaches(view, holder, permission.name, circumstances, roles)) held.push(permission.name);
    }
    return held;
  }
  const held = yield* race(fromUser(user, owner), oneByOne(user, owner));
  const types = view.catalog()?.resources;
  if (!types || resource === undefined) return held;
  const untyped = yield* collect(held, (permission) => !typeOf(view, permission));
  return untyped.concat(yield* permissionsOn(view, name, owner, types, moment, { roles, resource, context }));
}

// For which resources a user holds a permission. `filter` and `reach` are two ways to write that down.
import { entryOf } from '../../base/collections';
import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { conditionOf } from '../conditions';
import type { NameFact } from '../facts/facts';
import { idSpelt } from '../facts/ids';
import { kindOf, type ResourceRef, resourceIn, sameName, stemOf, tenantOf } from '../facts/names';
import { typeOf } from '../facts/resource-types';
import type { View } from '../facts/view';
import type { Way } from './chains';
import { type Question, throughOneOf } from './holdings';
import {
  insideAbove,
  type Links,
  linksBetween,
  linksByResources,
  linksWithResources,
  ON_RESOURCES_IN_A_STEP,
} from './links';
import { type Target, waysThrough } from './on-resources';
import { asChecked, type Term } from './terms';
import { type Arrival, type Search, waysFrom } from './ways';

/** The resources that meet some conditions: any, or those that are, or lie in, one of `ids`. */
export interface Allowance {
  /** Each is the tenant's own, and reads the resource. */
  terms: Way;
  /** By type. */
  ids?: Map<string, Set<string>>;
}

const seesResource = (term: Term, owner: string): boolean =>
  term.author === owner && conditionOf(term.when).reads.resource;

function tooManyWays(user: NameFact, permission: string): CttmError {
  return new CttmError(
    'limit',
    `More than ${LIMITS.waysInFilter} sets of conditions lead from ${user.name} to ${permission}, which is too many for one query. Merge some.`,
  );
}

function* linksToward(view: View, user: string, permission: string): Work<Links[]> {
  const whole = yield* linksBetween(view, user, [permission]);
  if (!typeOf(view, permission)) return [whole];
  return [whole, yield* linksByResources(view, user, permission, yield* insideAbove(view, permission))];
}

function linksInAnyTenant(view: View, stem: string): Links {
  const links = linksWithResources(view);
  return function* (name) {
    for (const grant of links(name)) {
      if (kindOf(grant.what) === 'role' || sameName(stemOf(grant.what), stem)) yield grant;
    }
  };
}

function* allowancesInOneWalk(
  view: View,
  user: NameFact,
  permission: string,
  moment: Moment,
  { roles, context }: Question,
): Work<Map<string, Allowance[]>> {
  const only = tenantOf(permission) || undefined;
  const meetsAt = (owner: string, term: Term): boolean => asChecked(view, user, moment, { owner, context }).meets(term);
  function settle(term: Term): boolean | undefined {
    if (only !== undefined) return seesResource(term, only) ? undefined : meetsAt(only, term);
    // What a condition is shown depends on where its chain ends.
    const { reads } = conditionOf(term.when);
    return reads.resource || reads.context ? undefined : meetsAt(term.author, term);
  }
  const search: Search = { settle, through: throughOneOf(roles), most: LIMITS.waysInFilter };

  const byTenant = new Map<string, Map<string, Allowance>>();
  function allow(owner: string, way: Way, resource?: ResourceRef): void {
    if (!way.every((term) => seesResource(term, owner) || meetsAt(owner, term))) return;
    const terms = way.filter((term) => seesResource(term, owner));
    const key = JSON.stringify([!resource, ...terms.map(({ when, consumer }) => consumer + '\t' + when).sort()]);
    const allowances = entryOf(byTenant, owner, () => new Map());
    const { ids } = entryOf(allowances, key, () => ({ terms, ids: resource && new Map() }));
    if (resource && ids) entryOf(ids, resource.type, () => new Set()).add(idSpelt(resource.id) as string);
    // One for whole roles and one for roles on a resource may have the same conditions.
    if (allowances.size > 2 * LIMITS.waysInFilter) throw tooManyWays(user, permission);
  }

  const arrivals: Arrival[] = [];
  const stem = stemOf(permission);
  for (const links of only ? yield* linksToward(view, user.name, permission) : [linksInAnyTenant(view, stem)]) {
    const found = yield* waysFrom(view, links, user.name, moment, { ...search, arrivals });
    if (!found) throw tooManyWays(user, permission);
    for (const [name, ways] of found) {
      for (const way of kindOf(name) === 'permission' ? ways : []) allow(tenantOf(name), way);
      yield;
    }
  }

  const targets = new Map<string, Target>();
  function* targetAt(tenant: string): Work<Target> {
    const known = targets.get(tenant);
    if (known) return known;
    const target = view.name(stem + tenant)?.name ?? stem + tenant;
    const inside = yield* insideAbove(view, target);
    return entryOf(targets, tenant, () => ({ target, inside }));
  }
  const found = yield* waysThrough(view, arrivals, targetAt, moment, search);
  if (!found) throw tooManyWays(user, permission);
  for (const [at, { role, ways }] of found.entries()) {
    for (const way of ways) allow(tenantOf(role), way, resourceIn(role));
    if (at % ON_RESOURCES_IN_A_STEP === 0) yield;
  }
  return new Map([...byTenant].map(([tenant, allowances]) => [tenant, [...allowances.values()]]));
}

const isLimit = (error: unknown): boolean => error instanceof CttmError && error.code === 'limit';

/** Those in which a user might hold a permission, whatever the conditions say. */
function* tenantsReached(view: View, user: NameFact, stem: string, moment: Moment): Work<Set<string>> {
  const arrivals: Arrival[] = [];
  const search = { settle: () => true, most: Infinity, arrivals };
  const found = yield* waysFrom(view, linksInAnyTenant(view, stem), user.name, moment, search);
  return new Set([...(found?.keys() ?? []), ...arrivals.map(({ name }) => name)].map(tenantOf));
}

/**
 * By tenant, the allowances of which a resource must meet one. `permission` is a full name as facts spell it,
 * or for all tenants the stem of one that is about a type.
 */
export function* allowancesOf(
  view: View,
  user: NameFact,
  permission: string,
  moment: Moment,
  question: Question,
): Work<Map<string, Allowance[]>> {
  try {
    return yield* allowancesInOneWalk(view, user, permission, moment, question);
  } catch (error) {
    if (tenantOf(permission) || !isLimit(error)) throw error;
  }
  // Any tenant can give a user too many ways. Asked one by one, it spoils only its own part.
  const byTenant = new Map<string, Allowance[]>();
  for (const tenant of yield* tenantsReached(view, user, permission, moment)) {
    const name = view.name(permission + tenant)?.name;
    try {
      const allowances = name && (yield* allowancesInOneWalk(view, user, name, moment, question)).get(tenant);
      if (allowances) byTenant.set(tenant, allowances);
    } catch (error) {
      if (tenant === tenantOf(user.name) || !isLimit(error)) throw error;
    }
  }
  return byTenant;
}

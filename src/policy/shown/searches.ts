import { type Caller, callerHolds, credentialOf } from '../decisions/callers';
import { reachAllowed } from '../decisions/filter';
import { holdersOf } from '../decisions/holders';
import { permissionsAt } from '../decisions/holdings';
import { type Passed, withAnyResource } from '../decisions/terms';
import type { Moment } from '../../base/moment';
import { fold, fullName, localOf, sameName, tenantOf } from '../facts/names';
import { type ResourceType, typeNamed } from '../facts/resource-types';
import {
  isTenantItself,
  partsOf,
  permissionsFor,
  questionOn,
  type Resource,
  TENANT_TYPE,
  typeActedOn,
  typePermission,
} from '../decisions/resources';
import { countByTenant, type Hidden, sift, Sight } from './sight';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';

// Each search gives just what a decision on it would allow, in no order.

/** One tenant's question to one revision. `tenant` is spelt as its fact spells it. */
export interface Asking {
  view: View;
  moment: Moment;
  tenant: string;
  passed: Passed;
}

export interface Found {
  names: string[];
  /** Set when these are an app's own ids, in which case counts. */
  areIds?: true;
  /** The users that the tenant is not shown. */
  hidden?: Hidden[];
  /** Set when every resource of the type is allowed, also those that no permission names. */
  isWholeType?: true;
  /** Set when more resources of the type may be allowed, by properties that a search does not know. */
  isConditional?: true;
}

/** The tenant's permissions that a caller holds. */
function* heldBy({ view, moment, tenant, passed }: Asking, caller: Caller): Work<Set<string>> {
  const credential = credentialOf(view, caller, moment);
  const held = new Set<string>();
  if (!credential) return held;
  for (const name of yield* permissionsAt(view, caller.user, tenant, moment, { ...passed, ...credential })) {
    held.add(name);
    yield;
  }
  return held;
}

function holdsAny(view: View, held: Set<string>, permissions: (string | undefined)[]): boolean {
  return permissions.some((permission) => held.has(view.name(permission ?? '')?.name ?? ''));
}

/** Keeps the first spelling of each text that `pick` finds in some names. */
function* distinct(names: Iterable<string>, pick: (name: string) => string | undefined): Work<string[]> {
  const found = new Map<string, string>();
  for (const name of names) {
    const text = pick(name);
    if (text !== undefined && !found.has(fold(text))) found.set(fold(text), text);
    yield;
  }
  return [...found.values()];
}

/** The full names of the users who may do an action on a resource, from one home tenant if it is given. */
export function* findUsers(asking: Asking, action: string, resource: Resource, home?: string): Work<Found> {
  const { view, moment, tenant } = asking;
  const users = new Set<string>();
  const sight = new Sight(view, tenant, moment);
  const { permissions, passed } = questionOn(view, tenant, action, resource, asking.passed);
  const viewing = { shows: (user: string) => sight.shows(user), passed };
  for (const permission of permissions) {
    for (const user of (yield* holdersOf(view, permission, moment, viewing)).held) {
      if (home === undefined || sameName(tenantOf(user), home)) users.add(user);
      yield;
    }
  }
  const { shown, hidden } = yield* sift(users, (user) => sight.shows(user));
  return { names: shown, hidden: hidden.size > 0 ? countByTenant(hidden) : undefined };
}

/** What lies in a resource is known only to the app, so a role on that may allow more than the ids that are found. */
function* findOfType(asking: Asking, caller: Caller, action: string, type: ResourceType): Work<Found> {
  const { view, moment, tenant, passed } = asking;
  const credential = credentialOf(view, caller, moment);
  if (!credential) return { names: [] };
  const permission = fullName('permission', action, tenant);
  const [reach] = yield* reachAllowed(view, caller.user, permission, moment, { ...passed, ...credential });
  const ids = new Map(Object.entries(reach?.ids ?? {}));
  return {
    names: ids.get(type.name) ?? [],
    areIds: true,
    isWholeType: reach?.all || undefined,
    isConditional: reach?.conditional || type.in.some((tie) => ids.has(tie.type)) || undefined,
  };
}

/** The ids of a type's resources on which a user may do an action. */
export function* findResources(asking: Asking, caller: Caller, action: string, type: string): Work<Found> {
  const { view, moment, tenant, passed } = asking;
  const declared = typeActedOn(view, action, type);
  if (declared) return yield* findOfType(asking, caller, action, declared);
  const held = yield* heldBy(asking, caller);
  const allows = (id: string): boolean => holdsAny(view, held, permissionsFor(tenant, action, { type, id }));
  const onType = typePermission(tenant, action, type);
  const isWholeType = holdsAny(view, held, [onType]) || undefined;
  const isConditional =
    (!isWholeType && (yield* callerHolds(view, caller, onType ?? '', moment, passed, withAnyResource))) || undefined;

  function* everyPermission(): Iterable<string> {
    for (const fact of view.names(tenant, 'permission')) yield fact.name;
  }
  const names = yield* distinct(isWholeType ? everyPermission() : held, (name) => {
    const { type: named = '', id } = partsOf(tenant, name) ?? {};
    if (id === undefined || !sameName(named, type) || isTenantItself(tenant, { type, id })) return undefined;
    return allows(id) ? id : undefined;
  });
  if (type === TENANT_TYPE && allows(tenant)) names.push(tenant);
  return { names, isWholeType, isConditional };
}

/** The actions that a user may do on a resource. */
export function* findActions(asking: Asking, caller: Caller, resource: Resource): Work<Found> {
  const { view, moment, tenant } = asking;
  const isOnTenant = isTenantItself(tenant, resource);
  const held = yield* heldBy(asking, caller);
  const names = yield* distinct(held, (name) => {
    const parts = partsOf(tenant, name);
    if (!parts) return undefined;
    const action = isOnTenant ? localOf(name) : parts.action;
    if (!isOnTenant && typeActedOn(view, action, resource.type)) return undefined;
    return holdsAny(view, held, permissionsFor(tenant, action, resource)) ? action : undefined;
  });
  const declared = isOnTenant ? undefined : typeNamed(view, resource.type);
  for (const action of declared?.permissions.map(localOf) ?? []) {
    const { permissions, passed } = questionOn(view, tenant, action, resource, asking.passed);
    for (const each of permissions) if (yield* callerHolds(view, caller, each, moment, passed)) names.push(action);
  }
  return { names };
}

import type { Work } from '../../base/work';
import { kindOf, sameName, tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import type { Caller } from './callers';
import { allLinks, type Links, linksToward } from './links';

// For a process that holds only some tenants: which of them the answers for one user rest on.

/** A guard loads no more than this ahead of being asked. */
const MOST_LOADED_AHEAD = 32;

/** Every name that links lead to from a user, in force or not. It goes past no name whose tenant is lacking. */
function* namesBelow(view: View, user: string, links: Links): Iterable<string> {
  const seen = new Set([user]);
  for (const name of seen) {
    if (kindOf(name) === 'permission' || view.gaps?.lacks(name)) continue;
    for (const { what } of links(name)) yield (seen.add(what), what);
  }
}

/** Looks at each tenant that an answer for a user could rest on: about one tenant's names, or about any. */
export function* visitTenantsOf(view: View, { user: name }: Caller, about?: string): Work<true> {
  const [user, owner] = [view.name(name), about === undefined ? undefined : view.tenant(tenantOf(about))];
  if (user?.kind !== 'user' || (about !== undefined && !owner)) return true;
  const lacking = new Set<string>();
  for (const each of namesBelow(view, user.name, owner ? linksToward(view, user.name, owner.name) : allLinks(view))) {
    if (view.gaps?.lacks(each)) lacking.add(tenantOf(each));
    else view.tenant(tenantOf(each));
    if (owner && lacking.size > MOST_LOADED_AHEAD) return true;
    yield;
  }
  for (const tenant of lacking) view.gaps?.miss(tenant);
  return true;
}

/** Whether the tenants that are held show that a user has nothing in the tenant of some name. */
export function* isSurelyStranger(view: View, name: string, about: string): Work<boolean> {
  if (view.gaps?.lacks(name) || sameName(tenantOf(name), tenantOf(about))) return false;
  const user = view.name(name);
  for (const each of user?.kind === 'user' ? namesBelow(view, user.name, allLinks(view)) : []) {
    if (view.gaps?.lacks(each) || sameName(tenantOf(each), tenantOf(about))) return false;
    yield;
  }
  return true;
}

import type { Work } from '../../base/work';
import { isOnResource, kindOf, sameName, tenantOf } from '../facts/names';
import { partitionOf } from '../facts/partitions';
import type { View } from '../facts/view';
import { linksInto, linksWithResources } from './links';

// For a process that holds only some tenants: which of them the answers for one user rest on.

/** Any tenant can add to what a user holds, so a walk over all of it ends after so many links. */
const MOST_LINKS = 50_000;

/** Every name that links lead to from a user, in force or not. It goes past no name whose tenant is lacking. */
function* namesBelow(view: View, user: string): Iterable<string> {
  const links = linksWithResources(view);
  const seen = new Set([user]);
  for (const name of seen) {
    if (kindOf(name) === 'permission' || isOnResource(name) || view.gaps?.lacks(name)) continue;
    for (const { what } of links(name)) {
      seen.add(what);
      yield what;
    }
  }
}

/**
 * The partitions to load next for a user's answers: about one tenant's names, or about any. It reads those
 * that are held. The user's home and that one tenant are missed as in any other work.
 */
export function* lackingFor(view: View, name: string, about?: string): Work<string[]> {
  const [user, owner] = [view.name(name), about === undefined ? undefined : view.tenant(tenantOf(about))];
  const { gaps } = view;
  if (!gaps || user?.kind !== 'user' || (about !== undefined && !owner)) return [];
  const lacking = new Set<string>();
  const miss = (each: string): void => void lacking.add(partitionOf(each));
  if (owner) {
    yield* linksInto(view, user.name, owner.name, { lacks: gaps.lacks, miss });
    return [...lacking];
  }
  let links = 0;
  for (const each of namesBelow(view, user.name)) {
    if (++links > MOST_LINKS) break;
    if (gaps.lacks(each)) miss(each);
    else view.tenant(tenantOf(each));
    yield;
  }
  return [...lacking];
}

/** Whether the tenants that are held show that a user has nothing in the tenant of some name. */
export function* isSurelyStranger(view: View, name: string, about: string): Work<boolean> {
  if (view.gaps?.lacks(name) || sameName(tenantOf(name), tenantOf(about))) return false;
  const user = view.name(name);
  for (const each of user?.kind === 'user' ? namesBelow(view, user.name) : []) {
    if (view.gaps?.lacks(each) || sameName(tenantOf(each), tenantOf(about))) return false;
    yield;
  }
  return true;
}

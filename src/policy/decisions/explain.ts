import { BYTES, hold } from '../../base/held';
import type { Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { isOnResource, kindOf, tenantOf, wholeOf } from '../facts/names';
import type { View } from '../facts/view';
import { isOpen, type Obstacle, waysAcross } from './chains';
import { insideAbove, linksBetween } from './links';
import type { Circumstances, Term } from './terms';
import { typeOf } from '../facts/resource-types';
import { type Inside, linksIn, rolesFor } from './on-resources';

export interface Step {
  grant: GrantFact;
  /** The tenant in which the chain starts. */
  start: string;
  obstacle?: Obstacle;
  /** The condition behind `condition_failed`. */
  failed?: Term;
  previous?: Step;
  /** The chain has come to a role on a resource, here or before, and so stays inside that role's tenant. */
  isInside?: boolean;
}

function stepsTo(last: Step): Step[] {
  const steps: Step[] = [];
  for (let step: Step | undefined = last; step; step = step.previous) steps.push(step);
  return steps.reverse();
}

function stepAt(view: View, grant: GrantFact, previous: Step | undefined, circumstances: Circumstances): Step {
  const start = previous?.start ?? tenantOf(grant.what);
  const ways = waysAcross(view, grant, start, circumstances.moment);
  if (typeof ways === 'string') return { grant, start, previous, obstacle: ways };
  if (isOpen(ways, circumstances)) return { grant, start, previous };
  const failed = ways[0]?.find((term) => !circumstances.meets(term));
  return { grant, start, previous, obstacle: 'condition_failed', failed };
}

/** Of the chains from a user to a permission whose steps may all be told, the one with the fewest obstacles. Empty if there is none. */
export function* bestChain(
  view: View,
  user: string,
  permission: string,
  circumstances: Circumstances,
  mayTell: (step: Step) => boolean,
): Work<Step[]> {
  const { about } = circumstances;
  const resource = typeof about === 'object' && typeOf(view, permission) ? about.resource : undefined;
  const inside: Inside = resource === undefined ? new Map() : yield* insideAbove(view, permission);
  const onResources = yield* rolesFor(view, inside, permission, resource);
  const links = yield* linksBetween(view, user, [permission, ...onResources], true);
  const seen = new Set<string>();
  let open: Step[] = [];
  let deferred: Step[] = [];
  function* goOn(from: string, previous?: Step): Work<void> {
    for (const grant of previous?.isInside ? linksIn(inside)(from) : links(from)) {
      const step = stepAt(view, grant, previous, circumstances);
      step.isInside = previous?.isInside || isOnResource(grant.what);
      if (mayTell(step)) (step.obstacle ? deferred : open).push(step);
      yield hold(BYTES.object);
    }
  }

  yield* goOn(user);
  // Each round passes one more obstacle than the round before.
  for (; open.length + deferred.length > 0; [open, deferred] = [deferred, []]) {
    for (const step of open) {
      yield;
      const what = wholeOf(step.grant.what);
      const state = `${step.isInside} ${step.start} ${what}`;
      if (what === permission) return stepsTo(step);
      if (kindOf(what) !== 'role' || seen.has(state)) continue;
      seen.add(state);
      yield* goOn(what, step);
    }
  }
  return [];
}

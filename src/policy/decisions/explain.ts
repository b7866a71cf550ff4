import { dormancyOf, type Obstacle, obstacleAt } from './chains';
import type { GrantFact } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { kindOf, tenantOf } from '../facts/names';
import { grantsHeldBy, type View } from '../facts/view';
import type { Work } from '../../base/work';

export interface Step {
  grant: GrantFact;
  /** The tenant in which the chain starts. */
  start: string;
  obstacle?: Obstacle;
  previous?: Step;
}

function stepsTo(last: Step): Step[] {
  const steps: Step[] = [];
  for (let step: Step | undefined = last; step; step = step.previous) steps.push(step);
  return steps.reverse();
}

/** The chain from a user to a permission that has the fewest obstacles; empty if there is none at all. */
export function* bestChain(view: View, user: string, permission: string, moment: Moment): Work<Step[]> {
  const seen = new Set<string>();
  let open: Step[] = [];
  let deferred: Step[] = [];
  const add = (step: Step): unknown => (step.obstacle ? deferred : open).push(step);

  for (const grant of grantsHeldBy(view, user)) {
    add({ grant, start: tenantOf(grant.what), obstacle: dormancyOf(view, grant, moment) });
    yield;
  }
  // Each round passes one more obstacle than the round before.
  for (; open.length + deferred.length > 0; [open, deferred] = [deferred, []]) {
    for (const step of open) {
      const {
        start,
        grant: { what },
      } = step;
      if (what === permission) return stepsTo(step);
      if (kindOf(what) !== 'role' || seen.has(`${start} ${what}`)) continue;
      seen.add(`${start} ${what}`);
      for (const grant of grantsHeldBy(view, what)) {
        add({ grant, start, obstacle: obstacleAt(view, grant, start, moment), previous: step });
        yield;
      }
    }
  }
  return [];
}

import type { GrantFact } from '../facts/facts';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';

function* search(
  from: string,
  goal: string,
  linksOf: (role: string) => Iterable<GrantFact>,
  end: 'what' | 'to',
): Work<boolean> {
  const seen = new Set([from]);
  for (const role of seen) {
    if (role === goal) return true;
    for (const grant of linksOf(role)) {
      seen.add(grant[end]);
      yield;
    }
  }
  return false;
}

/**
 * Whether the junior is the senior, or already inherits it. Searching down and up in step costs only
 * as much as the smaller side, so a deep hierarchy is cheap to build from either end.
 */
export function* closesCycle(view: View, senior: string, junior: string): Work<boolean> {
  const searches = [
    search(junior, senior, (role) => view.grantsTo(role, 'role'), 'what'),
    search(senior, junior, (role) => view.grantsOf(role, 'role'), 'to'),
  ];
  for (;;) {
    for (const each of searches) {
      const step = each.next();
      if (step.done) return step.value;
    }
    yield;
  }
}

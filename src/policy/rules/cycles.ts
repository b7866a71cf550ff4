import { CttmError } from '../../base/errors';
import { someOf } from '../../base/values';
import { giveUp, race, type Work } from '../../base/work';
import { type GrantFact, partiesOf } from '../facts/facts';
import { trustInWords, trustUnder } from '../facts/trusts';
import type { Facts } from '../facts/view';

/** Past so many steps in one change, a search that does not end at once is put off. */
const EAGER_STEPS = 20_000;
const AT_ONCE = 16;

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

/** The grants of one way by which a role inherits another. */
function* wayDown(facts: Facts, from: string, goal: string): Work<GrantFact[]> {
  const reachedBy = new Map<string, GrantFact | undefined>([[from, undefined]]);
  for (const role of reachedBy.keys()) {
    if (reachedBy.has(goal)) break;
    for (const grant of facts.grantsTo(role, 'role')) {
      if (!reachedBy.has(grant.what)) reachedBy.set(grant.what, grant);
      yield;
    }
  }
  const way: GrantFact[] = [];
  for (let grant = reachedBy.get(goal); grant; grant = reachedBy.get(grant.to)) way.push(grant);
  return way.reverse();
}

/** A tenant cannot revoke its partners' grants, so where those close the cycle it is told which trusts to end. */
export function* cycleRefusal(facts: Facts, issuer: string, senior: string, junior: string): Work<CttmError> {
  const fault = `${senior} would inherit itself through ${junior}.`;
  const endings = new Set<string>();
  for (const grant of yield* wayDown(facts, junior, senior)) {
    const trust = grant.issuer !== issuer && partiesOf(grant).includes(issuer) && trustUnder(grant);
    if (trust) endings.add(`${trust.trustor === issuer ? 'remove' : 'decline'} ${trustInWords(trust)}`);
    yield;
  }
  if (endings.size === 0) return new CttmError('cycle', `${fault} Revoke a grant between them first.`);
  return new CttmError(
    'cycle',
    `${fault} A partner has granted between them, which counts even while its trust is not live. To delete those grants, do one of these: ${someOf([...endings])}.`,
    { reason: 'cycle_through_partner' },
  );
}

/** A role on a cycle below some roles, if there is one. It looks at each link once. */
export function* roleOnCycle(
  roles: Iterable<string>,
  linksOf: (role: string) => Iterable<Pick<GrantFact, 'what'>>,
): Work<string | undefined> {
  const isOpen = new Map<string, boolean>();
  const path: [string, Iterator<Pick<GrantFact, 'what'>>][] = [];
  const enter = (role: string): unknown =>
    path.push([role, linksOf(role)[Symbol.iterator]()]) && isOpen.set(role, true);
  for (const root of roles) {
    if (!isOpen.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const link = top[1].next();
      if (link.done) isOpen.set(path.pop()?.[0] as string, false);
      else if (isOpen.get(link.value.what)) return link.value.what;
      else if (!isOpen.has(link.value.what)) enter(link.value.what);
      yield;
    }
  }
  return undefined;
}

/** Keeps one change from closing a cycle of roles. A search for each of many grants would take quadratic time. */
export class CycleCheck {
  private readonly putOff = new Set<string>();
  private steps = 0;

  /** An exact check puts nothing off, and so can tell which grant is at fault. */
  constructor(private readonly isExact: boolean) {}

  /**
   * Whether the junior is known to be the senior, or to inherit it already. Searching down and up in
   * step costs only as much as the smaller side, so a deep hierarchy is cheap to build from either end.
   */
  *closes(facts: Facts, senior: string, junior: string): Work<boolean> {
    const work = race(
      search(junior, senior, (role) => facts.grantsTo(role, 'role'), 'what'),
      search(senior, junior, (role) => facts.grantsOf(role, 'role'), 'to'),
    );
    for (let steps = 0; this.isExact || steps < AT_ONCE || this.steps < EAGER_STEPS; steps++) {
      const step = work.next();
      if (step.done) return step.value;
      this.steps++;
      yield;
    }
    giveUp(work);
    this.putOff.add(junior);
    return false;
  }

  /** At the end of the change: whether a search that was put off might have found a cycle. */
  *isInDoubt(facts: Facts): Work<boolean> {
    return (yield* roleOnCycle(this.putOff, (role) => facts.grantsTo(role, 'role'))) !== undefined;
  }
}

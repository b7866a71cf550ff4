import { type Condition, conditionOf } from '../conditions';
import { BoundTerm, inputsFor, type Term } from '../decisions/terms';
import type { NameFact } from '../facts/facts';
import type { View } from '../facts/view';
import type { Ways } from './reached';

/** So few are evaluated with no look at the effort. */
const MOST_TERMS = 4;

/** A term that reads all that is passed, and of the user only these two. */
interface PlainTerm {
  condition: Condition;
  name: string;
  tenant: string;
}

/** The ways from one user to one permission, ready for any resource. They must not outlive a change. */
export interface BoundWays {
  ways: BoundTerm[][];
  /** Where they are one such term, which is the usual case. */
  only: PlainTerm | undefined;
}

function asPlain(view: View, term: Term, holder: NameFact, owner: string): PlainTerm | undefined {
  const { user, resource, context } = inputsFor(view, term, holder, 0, { owner, resource: {}, context: {} });
  if (!resource || !context || !user || user.attributes) return undefined;
  return { condition: conditionOf(term.when), name: user.name, tenant: user.tenant };
}

/** Nothing if they have many terms, or read the time. */
export function bindWays(view: View, ways: Ways, user: NameFact, owner: string): BoundWays | undefined {
  const terms = ways.flat();
  if (terms.length > MOST_TERMS || terms.some(({ when }) => conditionOf(when).reads.now)) return undefined;
  return {
    ways: ways.map((way) => way.map((term) => new BoundTerm(view, term, user, owner))),
    only: ways.length === 1 && terms.length === 1 ? asPlain(view, terms[0]!, user, owner) : undefined,
  };
}

// Whether a condition might hold for a resource that is not loaded yet. It may err toward yes, and never toward no.
import { compileTerm } from './compile-terms';
import { compileTest } from './compile-tests';
import type { ConditionInputs } from './inputs';
import { readsResource, type Term, type Test } from './syntax';
import { Failure } from './values';

export type Possibility = (inputs: ConditionInputs) => boolean;

/** A term that fails with any resource, such as an attribute that is not shared, makes an error of its test. */
function noneFails(terms: Term[]): Possibility {
  const known = terms.filter((term) => !readsResource(term)).map(compileTerm);
  return (inputs) => known.every((read) => !(read(inputs) instanceof Failure));
}

/** Whether some resource might make the test give `wanted`. */
export function compilePossibility(test: Test, wanted: boolean): Possibility {
  if (!readsResource(test)) {
    const evaluate = compileTest(test);
    return (inputs) => evaluate(inputs) === wanted;
  }
  if (test.op === 'not') return compilePossibility(test.of, !wanted);
  if ('parts' in test) {
    const parts = test.parts.map((part) => compilePossibility(part, wanted));
    const quantifier = (test.op === '&&') === wanted ? 'every' : 'some';
    return (inputs) => parts[quantifier]((part) => part(inputs));
  }
  return noneFails('left' in test ? [test.left, test.right] : 'terms' in test ? test.terms : []);
}

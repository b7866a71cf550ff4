// Turns a test into a query. What does not read the resource is worked out by the closures that answer `isTrue`.
import { CttmError } from '../../base/errors';
import { compileTerm } from './compile-terms';
import { compileTest } from './compile-tests';
import type { ConditionInputs } from './inputs';
import { allOf, anyOf, type Match, not } from './query';
import { later, sizeOf, StoredField, type Subject, timestampOf } from './subjects';
import { type Comparison, type Field, readsResource, show, type Term, type Test } from './syntax';
import { affixed, among, equal, holding, ordered } from './translate-comparisons';
import { Failure } from './values';

const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

// Parsing lets only a field stand where this is used: nothing else that reads the resource is a text, list or map.
const fieldOf = (term: Term): StoredField => new StoredField((term as Field).path);

function subjectOf(term: Term): Subject {
  if (term.op === 'later') return later(subjectOf(term.of), term.ms);
  if (term.op === 'size') return sizeOf(fieldOf(term.of));
  return term.op === 'timestamp' ? timestampOf(fieldOf(term.of)) : fieldOf(term);
}

function translateComparison({ op, left, right }: Comparison, inputs: ConditionInputs, wanted: boolean): Match {
  const isOnLeft = readsResource(left);
  if (isOnLeft && readsResource(right)) {
    throw new CttmError(
      'invalid',
      `No filter can be made for a condition that compares two fields of the resource, ${show(left)} and ` +
        `${show(right)}. Load the documents, and ask has() about each.`,
    );
  }
  const [stored, other] = isOnLeft ? [left, right] : [right, left];
  const value = compileTerm(other)(inputs);
  if (value instanceof Failure) return false;
  switch (op) {
    case '==':
      return equal(subjectOf(stored), value, wanted);
    case 'in':
      return isOnLeft ? among(subjectOf(stored), value, wanted) : holding(fieldOf(stored), value, wanted);
    case 'startsWith':
    case 'endsWith':
      return affixed(fieldOf(stored), op, value, { isPart: !isOnLeft, wanted });
    default:
      return ordered(subjectOf(stored), isOnLeft ? op : MIRRORED[op], value, wanted);
  }
}

function isKnown(term: Term, inputs: ConditionInputs): Match {
  return readsResource(term) ? subjectOf(term).isKnown : !(compileTerm(term)(inputs) instanceof Failure);
}

/** The documents for which the test gives `wanted`. Those for which it is an error are in neither answer. */
export function translate(test: Test, inputs: ConditionInputs, wanted: boolean): Match {
  if (test.op === 'constant' || !readsResource(test)) return compileTest(test)(inputs) === wanted;
  switch (test.op) {
    case 'not':
      return translate(test.of, inputs, !wanted);
    case '&&':
    case '||':
      return ((test.op === '&&') === wanted ? allOf : anyOf)(test.parts.map((part) => translate(part, inputs, wanted)));
    case 'has':
      return wanted ? fieldOf(test.of).isKnown : fieldOf(test.of).isMissing;
    case 'isNull': {
      const subject = subjectOf(test.of);
      return wanted ? subject.is('null') : allOf([subject.isKnown, not(subject.is('null'))]);
    }
    case 'given':
      return allOf([...test.terms.map((term) => isKnown(term, inputs)), translate(test.of, inputs, wanted)]);
    default:
      return translateComparison(test, inputs, wanted);
  }
}

// Compiles tests into closures, which give true, false or a Failure.
import { areEqual, isIn, orderOf } from './comparisons';
import { withOwnershipShortCut } from './compile-ownership';
import { type Compiled, compileField, compileTerm } from './compile-terms';
import { type Comparison, show, type Test } from './syntax';
import { Failure, type Value } from './values';

type Compare = (left: Value, right: Value) => boolean | undefined;

const byOrder =
  (holds: (order: number) => boolean): Compare =>
  (left, right) => {
    const order = orderOf(left, right);
    return order === undefined ? undefined : holds(order);
  };

const ofTexts =
  (holds: (text: string, part: string) => boolean): Compare =>
  (left, right) =>
    typeof left === 'string' && typeof right === 'string' ? holds(left, right) : undefined;

const COMPARE: Record<Comparison['op'], Compare> = {
  '==': areEqual,
  '<': byOrder((order) => order < 0),
  '<=': byOrder((order) => order <= 0),
  '>': byOrder((order) => order > 0),
  '>=': byOrder((order) => order >= 0),
  in: isIn,
  startsWith: ofTexts((text, part) => text.startsWith(part)),
  endsWith: ofTexts((text, part) => text.endsWith(part)),
};

function compileComparison({ op, left, right }: Comparison): Compiled<boolean> {
  const [readLeft, readRight, compare] = [compileTerm(left), compileTerm(right), COMPARE[op]];
  const mismatch = new Failure(`${show(left)} cannot be compared with ${show(right)}`);
  return (inputs) => {
    const a = readLeft(inputs);
    if (typeof a === 'object' && a instanceof Failure) return a;
    const b = readRight(inputs);
    if (typeof b === 'object' && b instanceof Failure) return b;
    return compare(a, b) ?? mismatch;
  };
}

/** As in CEL, a part that decides the whole does so wherever it stands, even after an error. */
function compileJunction(parts: Compiled<boolean>[], deciding: boolean): Compiled<boolean> {
  return (inputs) => {
    let failure: Failure | undefined;
    for (const part of parts) {
      const result = part(inputs);
      if (result === deciding) return deciding;
      if (typeof result !== 'boolean') failure ??= result;
    }
    return failure ?? !deciding;
  };
}

function unlessFailed<T>(read: Compiled<T>, decide: (value: T) => boolean): Compiled<boolean> {
  return (inputs) => {
    const value = read(inputs);
    return value instanceof Failure ? value : decide(value);
  };
}

function compileGiven(terms: Compiled<Value>[], test: Compiled<boolean>): Compiled<boolean> {
  return (inputs) => {
    for (const read of terms) {
      const value = read(inputs);
      if (value instanceof Failure) return value;
    }
    return test(inputs);
  };
}

export function compileTest(test: Test): Compiled<boolean> {
  switch (test.op) {
    case 'constant':
      return () => test.value;
    case 'not':
      return unlessFailed(compileTest(test.of), (result) => !result);
    case '&&':
    case '||':
      return compileJunction(test.parts.map(compileTest), test.op === '||');
    case 'has':
      return unlessFailed(compileField(test.of), (given) => given !== undefined);
    case 'isNull':
      return unlessFailed(compileTerm(test.of), (value) => value === null);
    case 'given':
      return compileGiven(test.terms.map(compileTerm), compileTest(test.of));
    default:
      return withOwnershipShortCut(test, compileComparison(test));
  }
}

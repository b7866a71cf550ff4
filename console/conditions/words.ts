import { timeInWords } from '../format';
import { type Clause, clausesOf, takesNumber, takesValue, TESTS } from './clauses';

function clauseInWords({ about, field, test, value }: Clause): string {
  if (about === 'from') return `it is ${timeInWords(value)} or later`;
  const object = takesNumber(test) ? ` ${value}` : takesValue(test) ? ` “${value}”` : '';
  return `the ${about === 'user' ? 'user' : 'item'}'s ${field} ${TESTS[test]}${object}`;
}

/** Completes "Only if …", where the condition is one of the usual ones. */
export function conditionInWords(when: string): string | undefined {
  const clauses = clausesOf(when);
  // A text must not be able to pass for more of the sentence.
  const isPlain = ({ field, value }: Clause): boolean => !/\s/.test(field) && !/[“”"\p{Cf}]/u.test(field + value);
  return clauses?.every(isPlain) ? clauses.map(clauseInWords).join(', and ') : undefined;
}

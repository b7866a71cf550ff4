// The usual conditions, as a form holds them. What a condition means is for the server to say.

export const TESTS = {
  is: 'is',
  isNot: 'is not',
  includes: 'is a list that has',
  atLeast: 'is at least',
  atMost: 'is at most',
  yes: 'is yes',
  no: 'is no',
  user: 'is the user',
};
export type Test = keyof typeof TESTS;

export interface Clause {
  /** `from` is a time before which the condition is false. */
  about: 'user' | 'resource' | 'from';
  field: string;
  test: Test;
  value: string;
}

export const takesValue = (test: Test): boolean => !['yes', 'no', 'user'].includes(test);
export const takesNumber = (test: Test): boolean => test === 'atLeast' || test === 'atMost';

/** CEL has these for itself, so after a dot they would be no name. */
const RESERVED =
  /^(true|false|null|in|as|break|const|continue|else|for|function|if|import|let|loop|package|namespace|return|var|void|while)$/;

function textOfClause({ about, field: typed, test, value: typedValue }: Clause): string {
  const [field, value] = [typed.trim(), typedValue.trim()];
  const quoted = JSON.stringify(value);
  if (about === 'from') return `now >= timestamp(${quoted})`;
  const step = /^[a-z_]\w*$/i.test(field) && !RESERVED.test(field) ? `.${field}` : `[${JSON.stringify(field)}]`;
  const path = (about === 'user' ? 'user.attributes' : 'resource') + step;
  return {
    is: `${path} == ${quoted}`,
    isNot: `${path} != ${quoted}`,
    includes: `${quoted} in ${path}`,
    atLeast: `${path} >= ${Number(value)}`,
    atMost: `${path} <= ${Number(value)}`,
    yes: `${path} == true`,
    no: `${path} == false`,
    user: `${path} == user.name`,
  }[test];
}

export const textOf = (clauses: Clause[]): string => clauses.map(textOfClause).join(' && ');

const QUOTED = String.raw`"(?:[^"\\]|\\["\\])*"`;
const PATH = new RegExp(String.raw`(user\.attributes|resource)(?:\.(\w+)|\[(${QUOTED})\])`);

function clauseOf(text: string): Clause | undefined {
  const [path = '', root, name, quotedName] = PATH.exec(text) ?? [];
  const rest = text.replace(path, '');
  const quoted = new RegExp(QUOTED).exec(rest)?.[0];
  const value: string = quoted ? JSON.parse(quoted) : (/-?[\d.]+$/.exec(rest)?.[0] ?? '');
  const about = !root ? 'from' : root === 'resource' ? root : 'user';
  const field: string = name ?? JSON.parse(quotedName ?? '""');
  // Only what the form would write again, letter for letter, counts as understood.
  return (Object.keys(TESTS) as Test[])
    .map((test): Clause => ({ about, field, test, value }))
    .find((clause) => textOfClause(clause) === text);
}

/** Nothing if the form cannot hold the condition. */
export function clausesOf(when: string): Clause[] | undefined {
  if (when === '') return [];
  // JSON has no raw control characters in a text.
  if (/\p{Cc}/u.test(when)) return undefined;
  const clauses = when.split(' && ').map(clauseOf);
  return clauses.every((clause) => clause !== undefined) ? clauses : undefined;
}

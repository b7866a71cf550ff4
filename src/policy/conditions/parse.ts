import { CttmError, quote } from '../../base/errors';
import { type ASTNode, Environment, ParseError } from './library';
import { CONDITION_LIMITS as LIMITS } from './limits';
import { FUNCTIONS } from './parse-terms';
import { parseTest } from './parse-tests';
import { refuse } from './refusal';
import type { Test } from './syntax';
import { isWellFormed } from './texts';

// What people bring from JavaScript, SQL and Python.
const HABITS: [RegExp, string][] = [
  [/^=/, 'compare with == or !='],
  [/^(&|and\b)/i, 'write && for "and"'],
  [/^(\||or\b)/i, 'write || for "or"'],
  [/^not\b/i, 'write !(…) for "not"'],
  [/^[`‘’“”]/, 'put a text in straight quotes'],
];

let parser: Environment | undefined;

function causeOf(error: ParseError, rest: string): string {
  if (error.code === 'limit_exceeded') {
    return `a condition may have at most ${LIMITS.nodes} parts, nested at most ${LIMITS.depth} deep`;
  }
  if (error.code === 'invalid_macro_argument') return `macros are not supported. The functions are ${FUNCTIONS}`;
  if (rest === '') return 'it ends too early';
  if (!/^(un)?expected_/.test(error.code)) return error.summary.replace(/^./, (first) => first.toLowerCase());
  return HABITS.find(([habit]) => habit.test(rest))?.[1] ?? 'this is not expected here';
}

function parseCel(text: string): ASTNode {
  parser ??= new Environment({ limits: { maxAstNodes: LIMITS.nodes, maxDepth: LIMITS.depth } });
  try {
    return parser.parse(text).ast;
  } catch (error) {
    // Thousands of "!" in a row may overflow the library's stack.
    if (!(error instanceof ParseError)) refuse({ input: text, start: 0 }, 'it cannot be read as CEL');
    const start = error.range?.start ?? 0;
    refuse({ input: text, start }, causeOf(error, text.slice(start)));
  }
}

export function parse(text: unknown): Test {
  if (typeof text !== 'string' || text.trim() === '') {
    throw new CttmError(
      'invalid',
      `A condition must be a text in CEL, such as "resource.owner == user.name" or "true", not ${quote(text)}.`,
    );
  }
  if (text.length > LIMITS.length) {
    throw new CttmError('invalid', `A condition may have at most ${LIMITS.length} characters, not ${text.length}.`);
  }
  if (!isWellFormed(text)) throw new CttmError('invalid', 'The condition is not valid Unicode.');
  return parseTest(parseCel(text));
}

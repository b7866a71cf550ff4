// Turns the library's nodes into tests, and refuses a comparison that can never be true.
import type { ASTNode } from './library';
import { durationOf, kindsOf, onlyArgument, parseField, parseLater, parseTerm, parseTermOf } from './parse-terms';
import { refuse } from './refusal';
import type { Order, Term, Test } from './syntax';
import type { Kind, Value } from './values';

type Operands = [ASTNode, ASTNode];

const EQUATABLE: Kind[] = ['text', 'number', 'flag', 'null', 'time', 'list'];
const ORDERED: Kind[] = ['text', 'number', 'time'];
const TEST_OPERATORS = ['&&', '||', '!_', '==', '!=', '<', '<=', '>', '>=', 'in'];
const TEST_FUNCTIONS = ['has', 'startsWith', 'endsWith'];

const not = (of: Test): Test => (of.op === 'not' ? of.of : { op: 'not', of });
const isNull = (term: Term): boolean => term.op === 'literal' && term.value === null;

function isTest(node: ASTNode): boolean {
  if (node.op === 'call' || node.op === 'rcall') return TEST_FUNCTIONS.includes(node.args[0]);
  return TEST_OPERATORS.includes(node.op);
}

function describe(term: Term): string {
  const kinds = kindsOf(term);
  if (kinds.length > 1) return kinds.includes('time') ? 'a field' : 'an attribute';
  return kinds[0] === 'null' ? 'null' : `a ${kinds[0]}`;
}

function compared(node: ASTNode, op: Order | '==', left: Term, right: Term): Test {
  if (op === '==' && (isNull(left) || isNull(right))) return { op: 'isNull', of: isNull(left) ? right : left };
  const [ofLeft, ofRight] = [kindsOf(left), kindsOf(right)];
  const usable = op === '==' ? EQUATABLE : ORDERED;
  if (usable.some((kind) => ofLeft.includes(kind) && ofRight.includes(kind))) return { op, left, right };
  const both = [...ofLeft, ...ofRight];
  const hint = both.includes('time') && both.includes('text') ? '. Read a text as a time with timestamp(…)' : '';
  refuse(node, `${describe(left)} cannot be compared with ${describe(right)}${op === '==' ? '' : ` by ${op}`}${hint}`);
}

function parseComparison(node: ASTNode, op: Order | '==', [left, right]: Operands): Test {
  // `a - b < d` is `a < b + d`, which an index can serve.
  const [before, after] = [durationOf(left), durationOf(right)];
  if (left.op === '-' && after !== undefined) {
    return compared(node, op, parseLater(left.args[0], 0), parseLater(left.args[1], after));
  }
  if (right.op === '-' && before !== undefined) {
    return compared(node, op, parseLater(right.args[1], before), parseLater(right.args[0], 0));
  }
  const [test, flag] = isTest(left) ? [left, right] : [right, left];
  if (op === '==' && isTest(test) && flag.op === 'value' && typeof flag.args === 'boolean') {
    return flag.args ? parseTest(test) : not(parseTest(test));
  }
  return compared(node, op, parseTerm(left), parseTerm(right));
}

function parseIn([item, collection]: Operands): Test {
  const left = parseTermOf(
    ['text', 'number', 'flag', 'null', 'time'],
    item,
    '"in" looks for one value, not for a list or a map',
  );
  if (collection.op !== 'list') {
    const right = parseTermOf(['list', 'map'], collection, '"in" needs a list or a map after it');
    return { op: 'in', left, right };
  }
  const values: Value[] = [];
  const terms: Term[] = [];
  const parts: Test[] = [];
  for (const node of collection.args) {
    const term = parseTermOf(['text', 'number', 'flag', 'null', 'time'], node, 'a list may hold no list or map');
    const equality = compared(node, '==', left, term);
    if (term.op !== 'literal') terms.push(term);
    if (term.op === 'literal' && term.value !== null) values.push(term.value);
    else parts.push(equality);
  }
  const amongValues: Test = { op: 'in', left, right: { op: 'literal', value: values } };
  return parts.length === 0 ? amongValues : { op: 'given', terms, of: { op: '||', parts: [amongValues, ...parts] } };
}

function parseHas(node: ASTNode, given: ASTNode[]): Test {
  const field = onlyArgument(node, 'has', given);
  if (field.op !== '.' && field.op !== '[]') refuse(field, 'has takes a field, as in has(resource.owner)');
  return { op: 'has', of: parseField(field) };
}

function parseFlag(node: ASTNode): Test {
  const left = parseTermOf(['flag'], node, 'this is neither true nor false. Compare it with something');
  if (left.op === 'literal') return { op: 'constant', value: left.value === true };
  return { op: '==', left, right: { op: 'literal', value: true } };
}

export function parseTest(node: ASTNode): Test {
  switch (node.op) {
    case '&&':
    case '||': {
      const parts = node.args.map(parseTest).flatMap((part) => (part.op === node.op ? part.parts : [part]));
      return { op: node.op, parts };
    }
    case '!_':
      return not(parseTest(node.args));
    case '!=':
      return not(parseComparison(node, '==', node.args));
    case '==':
    case '<':
    case '<=':
    case '>':
    case '>=':
      return parseComparison(node, node.op, node.args);
    case 'in':
      return parseIn(node.args);
    case 'call':
      return node.args[0] === 'has' ? parseHas(node, node.args[1]) : parseFlag(node);
    case 'rcall': {
      const [op, text, given] = node.args;
      if (op !== 'startsWith' && op !== 'endsWith') return parseFlag(node);
      const parseText = (each: ASTNode): Term => parseTermOf(['text'], each, `${op} works only on texts`);
      return { op, left: parseText(text), right: parseText(onlyArgument(node, op, given)) };
    }
    default:
      return parseFlag(node);
  }
}

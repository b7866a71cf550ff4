// Turns the library's nodes into terms, and refuses what is outside the subset or can never work.
import { quote } from '../../base/errors';
import { isAttributeName } from './attributes';
import type { ASTNode } from './library';
import { CONDITION_LIMITS } from './limits';
import { refuse } from './refusal';
import type { Field, Term } from './syntax';
import { parseDuration, parseTimestamp, Time } from './times';
import { type Kind, kindOf, OPAQUE, type Value, valueOf } from './values';

export const FUNCTIONS = 'has, size, startsWith, endsWith, timestamp and duration';
const ANY_KIND: Kind[] = ['text', 'number', 'flag', 'null', 'time', 'list', 'map'];
const YEAR_MS = 365.25 * 24 * 3_600_000;

/** What a term may turn out to be. */
export function kindsOf(term: Term): Kind[] {
  if (term.op === 'literal') return [kindOf(term.value)];
  if (term.op !== 'field') return [term.op === 'size' ? 'number' : 'time'];
  if (term.root !== 'user') return term.path.length === 0 ? ['map'] : ANY_KIND;
  if (term.path[0] !== 'attributes') return ['text'];
  return term.path.length === 1 ? ['map'] : ['text', 'number', 'flag', 'list'];
}

/** A term that may be of one of these kinds. */
export function parseTermOf(kinds: Kind[], node: ASTNode, otherwise: string): Term {
  const term = parseTerm(node);
  return kindsOf(term).some((kind) => kinds.includes(kind)) ? term : refuse(node, otherwise);
}

export function onlyArgument(node: ASTNode, name: string, given: ASTNode[]): ASTNode {
  return given.length === 1 && given[0] ? given[0] : refuse(node, `${name} takes one argument`);
}

const literalText = (node: ASTNode): string | undefined =>
  node.op === 'value' && typeof node.args === 'string' ? node.args : undefined;

function checkKey(node: ASTNode, { root, path }: Field, key: string): void {
  const at = { input: node.input, start: node.pos };
  if (root === 'resource' && /^$|^\$|[.\0]/.test(key)) {
    refuse(at, 'a field of the resource cannot be empty, start with $ or hold a dot, as no query could name it');
  }
  if (root !== 'user') return;
  if (path.length === 0 && !['name', 'tenant', 'attributes'].includes(key)) {
    const hint = key === 'id' ? 'Any tenant can name a user "ann", so compare with user.name. ' : '';
    refuse(at, `user has no field ${quote(key)}. ${hint}Its fields are user.name, user.tenant and user.attributes`);
  }
  if (path.length > (path[0] === 'attributes' ? 1 : 0)) refuse(at, `user.${path.join('.')} has no fields`);
  if (path.length === 1 && !isAttributeName(key)) refuse(at, `${quote(key)} cannot name an attribute`);
}

export function parseField(node: ASTNode): Field {
  if (node.op === 'id') {
    const root = node.args;
    if (root === 'user' || root === 'resource' || root === 'context') return { op: 'field', root, path: [] };
    if (root === 'now') refuse(node, 'now has no fields');
    refuse(node, `${quote(root)} is not a variable. Use user, resource, context or now, and put a text in quotes`);
  }
  if (node.op !== '.' && node.op !== '[]') refuse(node, 'only user, resource and context have fields');
  const field = parseField(node.args[0]);
  const key =
    node.op === '.'
      ? node.args[1]
      : (literalText(node.args[1]) ?? refuse(node.args[1], 'only a text in quotes may stand in [ ] after a field'));
  checkKey(node, field, key);
  return { ...field, path: [...field.path, key] };
}

function parseLiteral(node: ASTNode, given: unknown): Value {
  if (typeof given === 'object' && given !== null) refuse(node, 'bytes and unsigned numbers are not supported');
  const value = valueOf(given);
  if (value !== OPAQUE) return value;
  refuse(node, typeof given === 'string' ? 'this text is not valid Unicode' : 'this number does not fit in 64 bits');
}

function parseNegative(node: ASTNode, of: ASTNode): Value {
  const number = of.op === 'value' ? of.args : undefined;
  if (typeof number === 'number' || typeof number === 'bigint') return parseLiteral(node, -number);
  refuse(node, 'a minus sign may only stand before a number that is written out');
}

function parseListItem(node: ASTNode): Value {
  const term = parseTerm(node);
  if (term.op === 'literal' && kindOf(term.value) !== 'list') return term.value;
  refuse(node, 'a list may hold no list, and may hold fields only after "in"');
}

function checkedDuration(node: ASTNode, ms: number): number {
  const years = CONDITION_LIMITS.durationYears;
  return Math.abs(ms) <= years * YEAR_MS ? ms : refuse(node, `a duration may be at most ${years} years`);
}

/** Its milliseconds, if the node is a duration or a sum of them. */
export function durationOf(node: ASTNode): number | undefined {
  if (node.op === 'call' && node.args[0] === 'duration') {
    const text = onlyArgument(node, 'duration', node.args[1]);
    const ms = parseDuration(literalText(text) ?? '');
    return checkedDuration(node, ms ?? refuse(text, 'a duration is a text in h, m, s and ms, such as "1h30m"'));
  }
  if (node.op !== '+' && node.op !== '-') return undefined;
  const right = durationOf(node.args[1]);
  const left = right === undefined ? undefined : durationOf(node.args[0]);
  if (left === undefined || right === undefined) return undefined;
  return checkedDuration(node, node.op === '+' ? left + right : left - right);
}

/** The time that a node gives, moved by a duration. */
export function parseLater(node: ASTNode, ms: number): Term {
  const of = parseTermOf(['time'], node, 'this must be a time. Read a text with timestamp(…)');
  if (of.op === 'literal') return { op: 'literal', value: new Time((of.value as Time).ms + ms) };
  return of.op === 'later' ? { ...of, ms: checkedDuration(node, of.ms + ms) } : { op: 'later', of, ms };
}

function parseSum(node: ASTNode, sign: '+' | '-', [left, right]: [ASTNode, ASTNode]): Term {
  const after = durationOf(right);
  if (after !== undefined) return parseLater(left, sign === '+' ? after : -after);
  const before = sign === '+' ? durationOf(left) : undefined;
  if (before !== undefined) return parseLater(right, before);
  refuse(node, `${sign} works only with times, as in now ${sign} duration("1h")`);
}

function parseCall(node: ASTNode, name: string, given: ASTNode[]): Term {
  if (name === 'size') {
    const of = onlyArgument(node, name, given);
    return { op: name, of: parseTermOf(['text', 'list', 'map'], of, 'only a text, a list or a map has a size') };
  }
  if (name === 'timestamp') {
    const argument = onlyArgument(node, name, given);
    const form = 'a timestamp is a text with a date, a time and a zone, such as "2030-06-01T00:00:00Z"';
    const of = parseTermOf(['text', 'time'], argument, form);
    if (!kindsOf(of).includes('text')) return of;
    if (of.op !== 'literal') return { op: name, of };
    return { op: 'literal', value: parseTimestamp(of.value as string) ?? refuse(argument, form) };
  }
  if (name === 'duration') refuse(node, 'a duration can only move a time, or be compared with the gap between two');
  const at = { input: node.input, start: node.op === 'rcall' ? node.args[1].end : node.start };
  if (['has', 'startsWith', 'endsWith'].includes(name)) {
    refuse(at, `${name} is a test of its own, as in has(resource.owner) or resource.path.startsWith("/a")`);
  }
  refuse(at, `${quote(name)} is not supported. The functions are ${FUNCTIONS}`);
}

export function parseTerm(node: ASTNode): Term {
  switch (node.op) {
    case 'value':
      return { op: 'literal', value: parseLiteral(node, node.args) };
    case '-_':
      return { op: 'literal', value: parseNegative(node, node.args) };
    case 'list':
      return { op: 'literal', value: node.args.map(parseListItem) };
    case 'id':
      if (node.args === 'user') refuse(node, 'use user.name, user.tenant or user.attributes');
      return node.args === 'now' ? { op: 'now' } : parseField(node);
    case '.':
    case '[]':
      return parseField(node);
    case '+':
    case '-':
      return parseSum(node, node.op, node.args);
    case 'call':
      return parseCall(node, node.args[0], node.args[1]);
    case 'rcall': {
      const [name, receiver, given] = node.args;
      if (name === 'timestamp') refuse(node, 'write timestamp("2030-06-01T00:00:00Z")');
      return parseCall(node, name, [receiver, ...given]);
    }
    case '?:':
      return refuse(node, '? : is not supported. Use && and ||');
    case 'map':
      return refuse(node, 'a map cannot be written in a condition. Compare its fields one by one');
    case '*':
    case '/':
    case '%':
      return refuse(node, `${node.op} is not supported`);
    default:
      return refuse(node, 'a test cannot be used as a value. Join tests with && and ||');
  }
}

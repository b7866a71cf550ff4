// The allowed subset of CEL, as the tree from which both the answer and the query are made.
import type { Value } from './values';

export interface Field {
  op: 'field';
  root: 'user' | 'resource' | 'context';
  path: string[];
}

/** Gives a value. */
export type Term =
  | Field
  | { op: 'literal'; value: Value }
  | { op: 'now' }
  | { op: 'size' | 'timestamp'; of: Term }
  | { op: 'later'; of: Term; ms: number };

export type Order = '<' | '<=' | '>' | '>=';

export interface Comparison {
  op: Order | '==' | 'in' | 'startsWith' | 'endsWith';
  left: Term;
  right: Term;
}

/** Gives true or false. */
export type Test =
  | Comparison
  | { op: 'constant'; value: boolean }
  | { op: 'not'; of: Test }
  | { op: '&&' | '||'; parts: Test[] }
  | { op: 'has'; of: Field }
  | { op: 'isNull'; of: Term }
  /** An error if any of the terms is one, as a list is when one of its items is. */
  | { op: 'given'; terms: Term[]; of: Test };

function childrenOf(node: Test | Term): (Test | Term)[] {
  if ('parts' in node) return node.parts;
  if ('left' in node) return [node.left, node.right];
  if ('terms' in node) return [...node.terms, node.of];
  return 'of' in node ? [node.of] : [];
}

export function nodesOf(node: Test | Term, found: (Test | Term)[] = []): (Test | Term)[] {
  found.push(node);
  for (const child of childrenOf(node)) nodesOf(child, found);
  return found;
}

export function readsResource(node: Test | Term): boolean {
  return node.op === 'field' ? node.root === 'resource' : childrenOf(node).some(readsResource);
}

const showKey = (key: string): string => (/^[A-Za-z_]\w*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`);

/** A term in a message. */
export function show(term: Term): string {
  if (term.op === 'field') return term.root + term.path.map(showKey).join('');
  if (term.op === 'literal') return 'the value in the condition';
  if (term.op === 'now') return 'now';
  return term.op === 'later' ? show(term.of) : `${term.op}(${show(term.of)})`;
}

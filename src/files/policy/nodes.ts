import type { z } from 'zod';
import { CttmError, quote } from '../../base/errors';
import { at, invalidAt, located } from '../../base/source-positions';
import { readTime } from '../../base/values';
import type { Work } from '../../base/work';
import { NO_CONDITION, readCondition } from '../../policy/rules/conditions';
import { FILE_LIMITS } from '../limits';
import type { Node } from '../text/tree';

export type Fields<S extends z.ZodObject> = {
  [K in keyof z.infer<S>]: undefined extends z.infer<S>[K] ? Node | undefined : Node;
};

export const positionOf = (node: Node): { line: number } => ({ line: node.keyLine ?? node.line });

function wrongShape(node: Node, what: string, shape: string, empty?: string): Error {
  const { value } = node;
  if (value === null)
    return invalidAt(positionOf(node), `${what} is empty. Write ${shape}${empty ? `, or ${empty}` : ''}.`);
  return invalidAt(positionOf(node), `${what} must be ${shape}, not ${value instanceof Map ? 'a map' : quote(value)}.`);
}

export function entriesOf(node: Node, what: string, shape: string, empty?: string): Map<string, Node> {
  if (node.value instanceof Map) return node.value;
  throw wrongShape(node, what, shape, empty);
}

/** The values of a map that has the schema's required keys, and no other than its optional ones. */
export function fieldsOf<S extends z.ZodObject>(node: Node, schema: S, what: string): Fields<S> {
  const shape = schema.shape as Record<string, z.ZodType>;
  const known = Object.keys(shape);
  const required = known.filter((key) => shape[key]?.def.type !== 'optional');
  const entries = required.length
    ? entriesOf(node, what, `a map with ${required.join(', ')}`)
    : entriesOf(node, what, `a map with any of ${known.join(', ')}`, '{} for none');
  for (const [key, value] of entries) {
    if (known.includes(key)) continue;
    const fault = key === '<<' ? 'Merge keys (<<) are not read' : `${quote(key)} is not a key here`;
    throw invalidAt(positionOf(value), `${fault}. ${what} takes: ${known.join(', ')}.`);
  }
  const missing = required.find((key) => !entries.has(key));
  if (missing) throw invalidAt(positionOf(node), `${what} needs the key ${missing}.`);
  return Object.fromEntries(entries) as Fields<S>;
}

export function itemsOf(node: Node | undefined, what: string, empty = '[] for none'): Node[] {
  if (!node) return [];
  if (Array.isArray(node.value)) return node.value;
  throw wrongShape(node, what, 'a list', empty);
}

/** A list, or one item in its place. */
export function oneOrMoreOf(node: Node | undefined): Node[] {
  if (!node) return [];
  return Array.isArray(node.value) ? node.value : [node];
}

export function textOf(node: Node, what: string): string {
  if (typeof node.value === 'string') return node.value;
  throw wrongShape(node, what, 'a text', 'put it in quotes if it starts with # or is ~');
}

/** A text, as one of the policy's own readers takes it. */
export function valueOf<T>(node: Node, what: string, read: (text: string) => T): T {
  return at({ line: node.line }, () => read(textOf(node, what)));
}

export function flagOf(node: Node | undefined, what: string): boolean | undefined {
  if (!node) return undefined;
  if (typeof node.value === 'string' && /^(true|yes|on)$/i.test(node.value)) return true;
  if (typeof node.value === 'string' && /^(false|no|off)$/i.test(node.value)) return false;
  throw wrongShape(node, what, 'true or false');
}

export function timeOf(node: Node | undefined, what: string): number | undefined {
  if (node?.value === null) throw wrongShape(node, what, 'a time', 'remove the key');
  if (!node) return undefined;
  const text = textOf(node, what);
  // YAML and RFC 3339 allow a space for the T, and `date` prints an offset without its colon.
  const iso = text
    .slice(0, 64)
    .toUpperCase()
    .replace(/^(.{10})[T ]([\d:.]+) ?/, '$1T$2')
    .replace(/(T.*[+-]\d\d)(\d\d)$/, '$1:$2');
  try {
    return readTime(iso, what);
  } catch {
    throw wrongShape(node, what, 'a day such as 2030-06-01, or a time with its zone such as 2030-06-01T12:00:00Z');
  }
}

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** What JSON would make of a scalar. So `3` is a number, and `"3"` and `007` are texts. */
export function typedScalar({ value, isBare }: Node): unknown {
  if (!isBare || typeof value !== 'string') return value;
  if (/^(true|false)$/i.test(value)) return value.length === 4;
  return value === 'null' ? null : NUMBER.test(value) ? Number(value) : value;
}

/** A value as plain objects and lists. */
export function* plainOf(node: Node, scalarOf: (scalar: Node) => unknown = typedScalar): Work<unknown> {
  const { value } = node;
  yield;
  if (!Array.isArray(value) && !(value instanceof Map)) return scalarOf(node);
  const entries: [unknown, unknown][] = [];
  for (const [key, item] of value.entries()) entries.push([key, yield* plainOf(item, scalarOf)]);
  if (entries.length > FILE_LIMITS.freeItems) {
    throw located(new CttmError('limit', `This may hold at most ${FILE_LIMITS.freeItems} items.`), positionOf(node));
  }
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

export function conditionIn(node: Node | undefined): string | undefined {
  const when = node && valueOf(node, 'when', readCondition);
  return when === NO_CONDITION ? undefined : when;
}

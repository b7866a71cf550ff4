import { stringify } from 'yaml';
import type { Work } from '../../base/work';
import { escapeUnsafe } from './escape';
import type { Syntax } from './tokens';

// The libraries write a value in one go, so a large one is handed to them in pieces.

const PIECE = 32;

// YAML 1.1 reads no, on and 1:30 as other things than text, and many tools still do.
const YAML_STYLE = { compat: 'yaml-1.1', lineWidth: 0, aliasDuplicateObjects: false, doubleQuotedAsJSON: true };

const indented = (text: string, indent: string): string => text.replace(/(^|\n)(?=[^\n])/g, `$1${indent}`);

/** The number of values in a value, counted no further than a piece. */
function sizeOf(value: unknown): number {
  let size = 1;
  if (typeof value !== 'object' || value === null) return size;
  for (const item of Array.isArray(value) ? value : Object.values(value)) if ((size += sizeOf(item)) > PIECE) break;
  return size;
}

/** A list's items in runs that are each one piece, or one large item. */
function* runsOf(list: unknown[]): Iterable<unknown[]> {
  let [run, size]: [unknown[], number] = [[], 0];
  for (const item of list) {
    const added = sizeOf(item);
    if (size + added > PIECE && run.length > 0) {
      yield run;
      [run, size] = [[], 0];
    }
    run.push(item);
    size += added;
  }
  yield run;
}

function yamlOf(value: unknown): string {
  const text = stringify(value, YAML_STYLE);
  // Only double quotes can hold an escape.
  if (escapeUnsafe(text, true) === text) return text;
  return escapeUnsafe(
    stringify(value, { ...YAML_STYLE, defaultStringType: 'QUOTE_DOUBLE', defaultKeyType: 'PLAIN' }),
    true,
  );
}

function* writeYaml(value: object, indent: string, out: string[]): Work<void> {
  if (!Array.isArray(value)) {
    for (const [key, item] of Object.entries(value) as [string, object][]) {
      if (sizeOf(item) <= PIECE) {
        out.push(indented(yamlOf({ [key]: item }), indent));
        yield;
      } else {
        out.push(`${indent}${yamlOf(key).trimEnd()}:\n`);
        yield* writeYaml(item, `${indent}  `, out);
      }
    }
    return;
  }
  for (const run of runsOf(value)) {
    if (sizeOf(run[0]) <= PIECE) {
      out.push(indented(yamlOf(run), indent));
      yield;
    } else {
      const first = out.length;
      yield* writeYaml(run[0] as object, `${indent}  `, out);
      out[first] = `${indent}- ${out[first]?.slice(indent.length + 2)}`;
    }
  }
}

function* writeJson(value: unknown, indent: string, out: string[]): Work<void> {
  if (sizeOf(value) <= PIECE) {
    out.push(escapeUnsafe(JSON.stringify(value, null, 2), true).replaceAll('\n', `\n${indent}`));
    yield;
    return;
  }
  const isList = Array.isArray(value);
  let before = isList ? '[' : '{';
  for (const [key, item] of isList ? value.entries() : Object.entries(value as object)) {
    out.push(`${before}\n${indent}  ${isList ? '' : `${JSON.stringify(key)}: `}`);
    yield* writeJson(item, `${indent}  `, out);
    before = ',';
  }
  out.push(`\n${indent}${isList ? ']' : '}'}`);
}

export function* write(document: object, syntax: Syntax): Work<string> {
  const out: string[] = [];
  yield* syntax === 'yaml' ? writeYaml(document, '', out) : writeJson(document, '', out);
  let text = '';
  for (let at = 0; at < out.length; at += 1_000) {
    text += out.slice(at, at + 1_000).join('');
    yield;
  }
  return syntax === 'yaml' ? text : `${text}\n`;
}

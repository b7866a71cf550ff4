import { CttmError, quote } from '../../base/errors';
import { BYTES, hold } from '../../base/held';
import { invalidAt } from '../../base/source-positions';
import type { Work } from '../../base/work';
import { FILE_LIMITS } from '../limits';

/** A value of a YAML or JSON file. Every scalar is the text that was written, so `007` and `no` stay what they are. */
export interface Node {
  line: number;
  value: string | null | Node[] | Map<string, Node>;
  /** For a value in a map, the line of its key. */
  keyLine?: number;
  /** Set on a text that had no quotes, and so may stand for a number, a flag or null. */
  isBare?: true;
}

/** A file, value by value. In a map, keys and values take turns. */
export type Token =
  [line: number, kind: 'list' | 'map' | 'end' | 'null'] | [line: number, kind: 'text' | 'bare', text: string];

function keyIn(map: Map<string, Node>, { line, value }: Node): string {
  if (typeof value !== 'string') throw invalidAt({ line }, 'A key must be a name. Check the brackets and colons here.');
  const earlier = map.get(value);
  if (!earlier) return value;
  throw invalidAt({ line }, `The key ${quote(value)} is also on line ${earlier.keyLine}. Merge the two.`);
}

export function* treeOf(tokens: Iterable<Token>, mostValues: number): Work<Node | undefined> {
  let values = 0;
  const top: Node[] = [];
  const open: (Node[] | Map<string, Node>)[] = [top];
  let key: { text: string; line: number } | undefined;

  for (const [line, kind, text] of tokens) {
    yield;
    if (kind === 'end') {
      open.pop();
      continue;
    }
    if (++values > mostValues) {
      throw new CttmError('limit', `A policy file may hold at most ${mostValues} keys and values here. Split it.`);
    }
    const collection = kind === 'list' ? [] : kind === 'map' ? new Map<string, Node>() : undefined;
    const node: Node = { line, value: collection ?? text ?? null };
    if (kind === 'bare') node.isBare = true;
    hold((kind === 'map' ? 3 : 1) * BYTES.object + (text?.length ?? 0));
    const parent = open.at(-1) as (typeof open)[number];
    if (Array.isArray(parent)) {
      parent.push(node);
    } else if (key) {
      parent.set(key.text, { ...node, keyLine: key.line });
      key = undefined;
    } else {
      key = { text: keyIn(parent, node), line };
    }
    if (collection && open.push(collection) > FILE_LIMITS.depth) {
      throw invalidAt({ line }, `This is nested more than ${FILE_LIMITS.depth} deep, and no policy is.`);
    }
  }
  return top[0];
}

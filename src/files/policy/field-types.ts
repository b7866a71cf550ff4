import { CttmError, quote } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { at } from '../../base/source-positions';
import { defined, readList, showTime } from '../../base/values';
import type { Work } from '../../base/work';
import { ATTRIBUTE_LIMITS, parseAttributeName } from '../../policy/conditions';
import { isOnResource, readName, readTenantName } from '../../policy/facts/names';
import { readTrustType } from '../../policy/facts/trusts';
import type { FieldType } from '../../policy/kinds/kind';
import type { ListedFact } from '../../policy/kinds/table';
import type { StatedFact } from '../../policy/rules/statement';
import type { Node } from '../text/tree';
import { conditionIn, fieldsOf, flagOf, itemsOf, positionOf, timeOf, valueOf } from './nodes';
import type { List } from './schema';

// Reads and writes an entry of any list that a kind of fact describes. `schema.ts` has each type's JSON Schema.

type Codec = {
  /** The value of a field that is left out. */
  absent?: unknown;
  /** By default a value is written as it is stored. */
  write?(value: never): unknown;
} & (
  | { read(node: Node, field: string): unknown }
  /** For a list of texts. `ifEmpty` tells what to write in place of no value, and `isFree` what does not count toward `most`. */
  | { item: string; readItem(text: string): string; most: number; isFree?(text: string): boolean; ifEmpty?: string }
);

function readAnswer(text: string): string {
  if (text === 'accepted' || text === 'declined') return text;
  throw new CttmError('invalid', `answer must be accepted or declined, not ${quote(text)}.`);
}

const CODECS: Record<FieldType, Codec> = {
  tenant: { read: (node, field) => valueOf(node, field, readTenantName) },
  trustType: { read: (node, field) => valueOf(node, field, readTrustType) },
  scope: {
    item: 'A name in a scope',
    readItem: readName,
    most: LIMITS.namesInScope,
    // These are shared one by one, with no such limit, and an export lists them all.
    isFree: isOnResource,
    ifEmpty: '[] to cover nothing, or remove the key to cover everything',
  },
  expiry: { read: timeOf, write: showTime },
  flag: { read: flagOf, absent: false, write: (isOn: boolean) => isOn || undefined },
  condition: { read: conditionIn },
  answer: { read: (node, field) => valueOf(node, field, readAnswer) },
  attributeNames: { item: "An attribute's name", readItem: parseAttributeName, most: ATTRIBUTE_LIMITS.attributes },
};

function* readField(codec: Codec, node: Node, field: string): Work<unknown> {
  if ('read' in codec) return codec.read(node, field);
  const items = itemsOf(node, field, codec.ifEmpty);
  const [texts, counted]: [string[], string[]] = [[], []];
  for (const item of items) {
    const text = valueOf(item, codec.item, codec.readItem);
    texts.push(text);
    if (!codec.isFree?.(text)) counted.push(text);
    yield;
  }
  at(positionOf(node), () => readList(counted, field, codec.most));
  return texts;
}

export function* readEntry(list: List, tenant: string, entry: Node): Work<StatedFact> {
  const nodes = fieldsOf(entry, list.schema, list.anyEntry);
  const fact: Record<string, unknown> = { kind: list.kind, line: entry.line };
  fact[list.authorField] = tenant;
  for (const [field, type] of list.fields) {
    const node = nodes[field];
    fact[field] = node ? yield* readField(CODECS[type], node, field) : CODECS[type].absent;
  }
  return fact as unknown as StatedFact;
}

export function writeEntry(list: List, fact: ListedFact): object {
  const entry: Record<string, unknown> = {};
  for (const [field, type] of list.fields) {
    const { write } = CODECS[type];
    const value = fact[field as keyof ListedFact];
    entry[field] = write ? write(value as never) : value;
  }
  return defined(entry);
}

import { CttmError, quote } from '../base/errors';
import { defined, readFlag, readList, readOptions } from '../base/values';
import { ATTRIBUTE_LIMITS, type AttributeValue, parseAttributeName } from '../policy/conditions';
import { cite } from './failure';
import type { Attributes } from './role-rules';
import { readText } from './text';

/** The provider's name for an attribute. It is kept as one text, unless it is said to be a list. */
export type AttributeSource = string | { from: string; list?: boolean };

/** The provider's names, or a map from our name to the provider's. */
export type AttributeOptions = readonly string[] | Readonly<Record<string, AttributeSource>>;

/** The stored form of one of those. */
export interface KeptAttribute {
  name: string;
  from: string;
  list?: true;
}

function readKept(name: unknown, source: unknown): KeptAttribute {
  const where = `attributes[${quote(parseAttributeName(name))}]`;
  if (typeof source !== 'string' && (typeof source !== 'object' || !source || Array.isArray(source))) {
    throw new CttmError('invalid', `${where} must be the provider's name for it, or { from: name, list: true }.`);
  }
  const { from, list } = typeof source === 'string' ? { from: source } : readOptions(source, ['from', 'list'], where);
  return defined({
    name: name as string,
    from: readText(from, where),
    list: readFlag(list, `${where}.list`) || undefined,
  });
}

export function readKeptAttributes(value: unknown): KeptAttribute[] | undefined {
  if (!Array.isArray(value) && Object.prototype.toString.call(value) !== '[object Object]') {
    throw new CttmError('invalid', "attributes must be a list of the provider's names, or a map from ours to those.");
  }
  const given = Array.isArray(value) ? value : Object.keys(value as object);
  const kept = [...new Set(readList(given, 'attributes', ATTRIBUTE_LIMITS.attributes))]
    .map((name) => readKept(name, Array.isArray(value) ? name : (value as Record<string, unknown>)[name as string]))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return kept.length > 0 ? kept : undefined;
}

export function attributeOptionsOf(kept: readonly KeptAttribute[]): Record<string, AttributeSource> {
  return Object.fromEntries(kept.map(({ name, from, list }) => [name, list ? { from, list } : from]));
}

/**
 * The values to store. The settings give each its shape, and never the number of values that came:
 * `status != "alum"` would hold for a list with "alum" in it.
 */
export function keptValuesOf(
  kept: readonly KeptAttribute[],
  sent: Attributes,
): { values: Map<string, AttributeValue>; warnings: string[] } {
  const [values, warnings] = [new Map<string, AttributeValue>(), [] as string[]];
  for (const { name, from, list } of kept) {
    if (!sent.has(from)) continue;
    // Sorted, so that another order is no change. Trimmed, since a provider may indent its XML.
    const texts = [...new Set(sent.get(from)?.map((each) => each.trim()))].filter(Boolean).sort();
    if (list) values.set(name, texts);
    else if (texts.length === 1) values.set(name, texts[0] as string);
    else if (texts.length > 1) {
      warnings.push(`${cite(from)} came with ${texts.length} values, so ${name} was not kept. Keep it as a list.`);
    }
  }
  return { values, warnings };
}

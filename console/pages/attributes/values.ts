import type { User } from '../../api/types';

export type Value = NonNullable<User['attributes']>[string];
export type ValueKind = 'text' | 'number' | 'flag' | 'list';

export const VALUE_KINDS: [ValueKind, string][] = [
  ['text', 'Text'],
  ['number', 'Number'],
  ['flag', 'Yes or no'],
  ['list', 'List of texts'],
];

export function kindOfValue(value: Value): ValueKind {
  return Array.isArray(value)
    ? 'list'
    : typeof value === 'boolean'
      ? 'flag'
      : typeof value === 'number'
        ? 'number'
        : 'text';
}

export function textOf(value: Value): string {
  return Array.isArray(value) ? value.join('\n') : typeof value === 'boolean' ? (value ? 'yes' : 'no') : String(value);
}

export function valueOf(kind: ValueKind, text: string): Value {
  if (kind === 'list')
    return text
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
  return kind === 'flag' ? text !== 'no' : kind === 'number' ? Number(text) : text.trim();
}

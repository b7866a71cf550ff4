import { CttmError, quote } from './errors';
import { LIMITS } from './limits';

/** Reads an options object. An unknown key is refused, so that a misspelling never widens access. */
export function readOptions<K extends string>(
  value: unknown,
  known: readonly K[],
  of: string,
): Partial<Record<K, unknown>> {
  if (value === undefined) return {};
  // A Date, a Map or a promise has no keys of its own, and would pass as "no options".
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    throw new CttmError('invalid', `The options of ${of} must be a plain object with any of: ${known.join(', ')}.`);
  }
  for (const key in value) {
    if (!known.includes(key as K)) {
      throw new CttmError('invalid', `${quote(key)} is not an option of ${of}. Use any of: ${known.join(', ')}.`);
    }
  }
  return value as Partial<Record<K, unknown>>;
}

export function optional<T>(value: unknown, read: (value: unknown) => T): T | undefined {
  return value === undefined ? undefined : read(value);
}

export function readFlag(value: unknown, name: string): boolean | undefined {
  if (value === undefined || typeof value === 'boolean') return value;
  throw new CttmError('invalid', `${name} must be true or false, not ${quote(value)}.`);
}

export function readWholeNumber(value: unknown, name: string, least = 0): number | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= least) return value;
  throw new CttmError('invalid', `${name} must be a whole number of ${least} or more, not ${quote(value)}.`);
}

export function readList(value: unknown, name: string, most: number): unknown[] {
  if (!Array.isArray(value)) throw new CttmError('invalid', `${name} must be a list, not ${quote(value)}.`);
  if (value.length > most) {
    throw new CttmError('limit', `${name} may hold at most ${most} items, and holds ${value.length}.`);
  }
  return [...(value as unknown[])];
}

// A time of day needs its zone, or processes in different zones would read different instants.
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:\d\d))?$/;
const EARLIEST = Date.parse('0000-01-01T00:00:00Z');
const LATEST = Date.parse('9999-12-31T23:59:59.999Z');

function parseTime(value: unknown): number {
  if (Object.prototype.toString.call(value) === '[object Date]') return (value as Date).getTime();
  const day = typeof value === 'string' ? ISO_TIME.exec(value)?.[1] : undefined;
  // Date.parse would roll 30 February over into March.
  return day && new Date(day).toJSON()?.startsWith(day) ? Date.parse(value as string) : NaN;
}

/** Reads a `Date` or an ISO 8601 text as milliseconds. */
export function readTime(value: unknown, name: string): number | undefined {
  if (value === undefined) return undefined;
  const time = parseTime(value);
  if (time >= EARLIEST && time <= LATEST) return time;
  throw new CttmError(
    'invalid',
    `${name} must be a Date or an ISO 8601 time with its zone, such as 2030-06-01T00:00:00Z, not ${quote(value)}.`,
  );
}

export function showTime(time: number | undefined): string | undefined {
  return time === undefined ? undefined : new Date(time).toISOString();
}

/** A copy without its undefined fields, as JSON would keep it. */
export function defined<T extends object>(value: T): T {
  const copy: Partial<T> = {};
  for (const key in value) if (value[key] !== undefined) copy[key] = value[key];
  return copy as T;
}

/** Whether two JSON values are equal, whatever the order of their keys. */
export function sameJson(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  const [left, right] = [a, b] as [Record<string, unknown>, Record<string, unknown>];
  return Object.keys({ ...left, ...right }).every((key) => sameJson(left[key], right[key]));
}

export function readText(value: unknown, name: string, most: number): string | undefined {
  if (value === undefined || (typeof value === 'string' && value.length <= most)) return value;
  throw new CttmError('invalid', `${name} must be a text of at most ${most} characters, not ${quote(value)}.`);
}

export function readChoice<T extends string>(value: unknown, name: string, choices: readonly T[]): T | undefined {
  if (value === undefined || choices.includes(value as T)) return value as T | undefined;
  throw new CttmError('invalid', `${name} must be one of ${choices.join(', ')}, not ${quote(value)}.`);
}

/** A note for people to read. */
export function readLabel(label: unknown): string {
  if (typeof label === 'string' && label.length <= LIMITS.label && !/[\p{Cc}\p{Cs}]/u.test(label)) return label;
  throw new CttmError('invalid', `label must be one line of at most ${LIMITS.label} characters.`);
}

/** The first few of some names, for a sentence. */
export function someOf(names: readonly string[]): string {
  return names.slice(0, 5).join(', ') + (names.length > 5 ? ` and ${names.length - 5} more` : '');
}

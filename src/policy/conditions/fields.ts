// Reads the fields of whatever an app passes: plain objects, class instances, Maps and Mongoose documents.
import { DocumentPart, isDocument, UNREADABLE } from './documents';
import { Fields, Reference, tagOf, valueOf } from './values';

export { UNREADABLE };

/** What a text, a list or null gives for any field. */
export const NO_FIELDS = Symbol('no fields');

/** The copy of an object of which not all could be read. */
export class PartlyKnown {
  constructor(
    readonly fields: ReadonlyMap<unknown, unknown>,
    /** Whether any other field is missing, and not unknown. */
    readonly isComplete: boolean,
    readonly count: number | undefined,
  ) {}

  read(key: string): unknown {
    return this.isComplete || this.fields.has(key) ? this.fields.get(key) : UNREADABLE;
  }
}

/** A promise, or a Mongoose query, that was not awaited. */
export function isPending(value: unknown): boolean {
  return typeof value === 'object' && value !== null && typeof (value as { then?: unknown }).then === 'function';
}

const usable = (value: unknown): unknown => (typeof value === 'function' || isPending(value) ? UNREADABLE : value);

/** An object and its prototypes, but for `Object.prototype`, which may have been polluted. */
function lineage(source: object): object[] {
  const holders = [source];
  let prototype = Object.getPrototypeOf(source) as object | null;
  for (; prototype && !isObjectPrototype(prototype); prototype = Object.getPrototypeOf(prototype) as object | null) {
    holders.push(prototype);
  }
  return holders;
}

const isObjectPrototype = (prototype: object): boolean =>
  Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf');

function readProperty(source: object, key: string): unknown {
  const holders = key === 'constructor' ? [source] : lineage(source);
  const isHeld = holders.some((holder) => Object.hasOwn(holder, key));
  const value = isHeld || !(key in Object.prototype) ? (source as Record<string, unknown>)[key] : undefined;
  // A proxy may answer for a key that it does not hold.
  if (value !== undefined) return isHeld ? value : UNREADABLE;
  // `{ ...document }` holds Mongoose's internals in place of the fields.
  return '$__' in source ? UNREADABLE : undefined;
}

function readAnyField(source: object, key: string): unknown {
  if (source instanceof Reference) return readField(source.loaded, key);
  if (source instanceof DocumentPart || source instanceof PartlyKnown) return source.read(key);
  if (isDocument(source)) return DocumentPart.of(source).read(key);
  if (!(valueOf(source) instanceof Fields)) return NO_FIELDS;
  return tagOf(source) === 'Map' ? (source as Map<string, unknown>).get(key) : readProperty(source, key);
}

/** The field as the app gave it; undefined if it is missing; or UNREADABLE or NO_FIELDS. */
export function readField(source: unknown, key: string): unknown {
  if (typeof source !== 'object' || source === null) return NO_FIELDS;
  try {
    const isOwn = source.constructor === Object && Object.hasOwn(source, key);
    const own = isOwn ? (source as Record<string, unknown>)[key] : undefined;
    return usable(own === undefined ? readAnyField(source, key) : own);
  } catch {
    // A getter threw.
    return UNREADABLE;
  }
}

function possibleKeys(source: object): unknown[] | undefined {
  if (source instanceof DocumentPart) return source.keys();
  if (isDocument(source)) return DocumentPart.of(source).keys();
  if (tagOf(source) === 'Map') return [...(source as Map<unknown, unknown>).keys()];
  if ('$__' in source || source instanceof PartlyKnown) return undefined;
  const getters = lineage(source)
    .slice(1)
    .flatMap((holder) => Object.entries(Object.getOwnPropertyDescriptors(holder)))
    .flatMap(([key, { get }]) => (get ? [key] : []));
  return getters.length === 0 ? Object.keys(source) : [...new Set([...Object.keys(source), ...getters])];
}

/** The names of all its fields, or undefined if they cannot be told. */
export function keysOf({ source }: Fields): string[] | undefined {
  const possible = possibleKeys(source);
  const keys: string[] = [];
  for (const key of possible ?? []) {
    if (typeof key !== 'string') return undefined;
    const value = readField(source, key);
    if (value === UNREADABLE) return undefined;
    if (value !== undefined) keys.push(key);
  }
  return possible && keys;
}

export function countFields(fields: Fields): number | undefined {
  return fields.source instanceof PartlyKnown ? fields.source.count : keysOf(fields)?.length;
}

function namesToRead(source: object): unknown[] {
  if (source instanceof DocumentPart) return source.names();
  if (isDocument(source)) return DocumentPart.of(source).names();
  if (tagOf(source) === 'Map') return [...(source as Map<unknown, unknown>).keys()];
  // A spread document's `$__` and `_doc` are Mongoose's internals.
  const isInternal = (name: string): boolean => '$__' in source && (name.startsWith('$') || name === '_doc');
  return lineage(source).flatMap((holder) => Object.getOwnPropertyNames(holder).filter((name) => !isInternal(name)));
}

const ANY_OTHER_NAME = 'cttm:any-other-name';

/** The names under which reading may find something, and whether every other field is known to be missing. */
export function surveyOf({ source }: Fields): { names: Set<string>; isComplete: boolean } {
  return {
    names: new Set(namesToRead(source).filter((name) => typeof name === 'string')),
    isComplete: readField(source, ANY_OTHER_NAME) === undefined,
  };
}

// What the app's values become in a condition.
import { Decimal } from './numbers';
import { isWellFormed } from './texts';
import { Time } from './times';

/** CEL's error. Each is made when its condition is compiled, so it can quote no value and costs nothing to give. */
export class Failure {
  constructor(readonly reason: string) {}
}

/** An ObjectId. It equals its hex text, and has no order. */
export class Id {
  constructor(readonly hex: string) {}
}

/** Something with fields, which are read only when they are asked for. */
export class Fields {
  constructor(readonly source: object) {}
}

/** A populated path of a Mongoose document. Its value is what is stored, and its fields are those of what was loaded. */
export class Reference {
  constructor(
    readonly stored: unknown,
    readonly loaded: unknown,
  ) {}
}

/** Present and not null, but comparable with nothing: NaN, an invalid Date, a Buffer. */
export const OPAQUE = Symbol('opaque');

/** A list's items are as the app gave them, and pass through `valueOf` when they are read. */
export type Value =
  string | number | bigint | boolean | null | Decimal | Time | Id | Fields | readonly unknown[] | typeof OPAQUE;

export type Kind = 'text' | 'number' | 'flag' | 'null' | 'time' | 'list' | 'map' | 'opaque';

export function kindOf(value: Value): Kind {
  if (typeof value === 'string' || value instanceof Id) return 'text';
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal) return 'number';
  if (typeof value === 'boolean') return 'flag';
  if (value === null) return 'null';
  if (value instanceof Time) return 'time';
  if (value instanceof Fields) return 'map';
  return value === OPAQUE ? 'opaque' : 'list';
}

export const isList = (value: Value): value is readonly unknown[] => Array.isArray(value);

/** The text of a string or of an ObjectId. */
export function textOf(value: Value): string | undefined {
  return typeof value === 'string' ? value : value instanceof Id ? value.hex : undefined;
}

// These two hold across realms, where `instanceof` does not. Jest runs an app in another realm than Node's own modules.
export const tagOf = (value: object): string => Object.prototype.toString.call(value).slice(8, -1);
export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype || Object.getPrototypeOf(prototype) === null;
}

function valueOfBson(value: object, type: unknown): Value {
  if (type === 'ObjectId' || type === 'ObjectID') return new Id(String(value));
  if (type === 'Int32' || type === 'Double') return valueOf(Number(value));
  if (type === 'Long') return valueOf(BigInt(String(value)));
  if (type !== 'Decimal128') return OPAQUE;
  const digits = String(value);
  return /\d/.test(digits) ? new Decimal(digits) : valueOf(Number(digits));
}

function valueOfObject(value: object): Value {
  if (Array.isArray(value)) return value as unknown[];
  if (value instanceof Time || value instanceof Id || value instanceof Decimal) return value;
  if (value instanceof Reference) return valueOf(value.stored);
  // JSON may have a key named _bsontype, and is a map all the same.
  if ('_bsontype' in value && !isPlain(value)) return valueOfBson(value, value._bsontype);
  const tag = tagOf(value);
  if (tag === 'Object' || tag === 'Map') return new Fields(value);
  const ms = tag === 'Date' ? (value as Date).getTime() : NaN;
  return Number.isNaN(ms) ? OPAQUE : new Time(ms);
}

export function valueOf(given: unknown): Value {
  if (typeof given === 'string') return isWellFormed(given) ? given : OPAQUE;
  if (typeof given === 'number') return Number.isNaN(given) ? OPAQUE : given;
  if (typeof given === 'boolean' || given === null) return given;
  if (typeof given === 'object') return valueOfObject(given);
  // BSON would wrap a larger one round.
  if (typeof given !== 'bigint' || BigInt.asIntN(64, given) !== given) return OPAQUE;
  return Number.isSafeInteger(Number(given)) ? Number(given) : given;
}

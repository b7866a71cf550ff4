// The fields of what an operation takes. Each is a shape that can also read a value.
import { LIMITS } from './limits';
import * as shapes from './shapes';
import type { JsonSchema, Optional, Shape } from './shapes';
import { readChoice, readFlag, readLabel, readList, readText, readTime } from './values';

/** A caller gives a `Given`, and the operation gets a `Read`. */
export interface Input<Given = unknown, Read = Given> extends Shape<Given> {
  /** Refuses a value that is not well-formed. `name` is what the refusal calls it. */
  read(value: unknown, name: string): Read;
}

export type Inputs = Record<string, Input>;

export type ReadOf<F extends Inputs> = { [K in keyof F]: ReturnType<F[K]['read']> };

/**
 * HTTP checks a request against the JSON Schema first, so that it can say where in it a fault lies. It looks at
 * types, choices, numbers' bounds and lists' lengths. These say what else it is to do.
 */
export interface HttpChecks {
  /** Throws a refusal for a value that is not well-formed. */
  check?(value: unknown): unknown;
  /** What to say when a value fits no member of a union. */
  advice?: string;
  checksLength?: true;
  /** What is inside is left to the library: it may be secret, or very long. */
  isOpaque?: true;
  /** An object, written as JSON in a query. */
  isJsonText?: true;
  /** The field that tells the members of a union apart. */
  toldBy?: string;
  /** The schema is that of a part of a policy file, which is loaded only when it is needed. */
  partOfFile?: 'catalog' | 'tenants';
}

/** The key of a JSON Schema's `HttpChecks`. It is a symbol, so JSON leaves them out. */
export const HTTP_CHECKS = Symbol('HTTP checks');

export function checksOf(schema: JsonSchema): HttpChecks {
  return (schema as { [HTTP_CHECKS]?: HttpChecks })[HTTP_CHECKS] ?? {};
}

/** A shape of the type `T`, from its JSON Schema. */
export function shapeOf<T>(schema: JsonSchema, checks: HttpChecks = {}): Shape<T> {
  return { schema: { ...schema, [HTTP_CHECKS]: checks } };
}

export function input<Given, Read>(shape: Shape<Given>, read: Input<Given, Read>['read']): Input<Given, Read> {
  return { ...shape, read };
}

/** A value that the operation reads for itself, such as a file. */
export function unread<T>(shape: Shape<T> = { schema: {} }): Input<T> {
  return input(shape, (value) => value as T);
}

/** A field that may be left out. */
export function maybe<Given, Read>(
  field: Input<Given, Read>,
  description?: string,
): Optional<Input<Given, Read | undefined>> {
  const read = (value: unknown, name: string): Read | undefined =>
    value === undefined ? undefined : field.read(value, name);
  return shapes.optional(input(field, read), description);
}

/** In an update, null takes a field away. */
export function orNull<Given, Read>(field: Input<Given, Read>): Input<Given | null, Read | null> {
  const shape = shapeOf<Given | null>({ anyOf: [field.schema, { type: 'null' }] });
  return input(shape, (value, name) => (value === null ? null : field.read(value, name)));
}

export function listUpTo<T>(most: number, item: Shape<T>): Shape<T[]> {
  return shapeOf({ ...shapes.list(item).schema, maxItems: most });
}

export function listOf<Given, Read>(item: Input<Given, Read>, most: number): Input<readonly Given[], Read[]> {
  return input(listUpTo(most, item), (value, name) => readList(value, name, most).map((each) => item.read(each, name)));
}

export function choice<const T extends string>(...values: readonly T[]): Input<T> {
  const shape = shapeOf<T>({ type: 'string', enum: values });
  return input(shape, (value, name) => readChoice(value ?? null, name, values) as T);
}

export function textUpTo(most: number): Input<string> {
  const shape = shapeOf<string>({ type: 'string', maxLength: most }, { checksLength: true });
  return input(shape, (value, name) => readText(value ?? null, name, most) as string);
}

export const flag = input(shapes.flag, (value, name) => readFlag(value ?? null, name) as boolean);

/** It is read as milliseconds. */
export const time = input(
  shapeOf<Date | string>(
    { type: 'string', anyOf: [{ format: 'date-time' }, { format: 'date' }], examples: ['2030-06-01T00:00:00Z'] },
    { check: (value) => readTime(value, 'A time') },
  ),
  (value, name) => readTime(value ?? null, name) as number,
);

export const label = input(
  shapeOf<string>({ type: 'string', maxLength: LIMITS.label, pattern: '^[^\\x00-\\x1f\\x7f-\\x9f]*$' }),
  readLabel,
);

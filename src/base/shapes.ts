// The shapes of what the library takes and gives. One declaration is both a TypeScript type (`TypeOf`) and a
// JSON Schema (`schema`), so the library, OpenAPI and the console cannot differ. Zod would slow start-up.

export interface JsonSchema {
  [keyword: string]: unknown;
}

export interface Shape<T = unknown> {
  readonly schema: JsonSchema;
  /** As a field of an object, it may be left out. */
  readonly isOptional?: boolean;
  /** Never set. It carries the type. */
  readonly type?: T;
}

export type TypeOf<S extends Shape> = S extends Shape<infer T> ? T : never;

export type Optional<S extends Shape> = S & { readonly isOptional: true };

export type Fields = Record<string, Shape>;

/** Makes an editor show the fields, and not how they were put together. */
export type Flat<T> = { [K in keyof T]: T[K] } & {};

export type ObjectOf<F extends Fields> = Flat<
  { -readonly [K in keyof F as F[K] extends Optional<Shape> ? never : K]: TypeOf<F[K]> } & {
    -readonly [K in keyof F as F[K] extends Optional<Shape> ? K : never]?: TypeOf<F[K]>;
  }
>;

/** Spread its `fields` into another object to extend it. */
export interface ObjectShape<F extends Fields> extends Shape<ObjectOf<F>> {
  readonly fields: F;
}

export const text: Shape<string> = { schema: { type: 'string' } };
export const flag: Shape<boolean> = { schema: { type: 'boolean' } };
export const number: Shape<number> = { schema: { type: 'number' } };
export const count: Shape<number> = { schema: { type: 'integer', minimum: 0 } };
/** In ISO 8601. */
export const time: Shape<string> = { schema: { type: 'string', format: 'date-time' } };

export function oneOf<const T extends string | boolean>(...values: readonly T[]): Shape<T> {
  return { schema: { type: typeof values[0], ...(values.length === 1 ? { const: values[0] } : { enum: values }) } };
}

export function list<T>(item: Shape<T>): Shape<T[]> {
  return { schema: { type: 'array', items: item.schema } };
}

export function record<T>(value: Shape<T>): Shape<Record<string, T>> {
  return { schema: { type: 'object', additionalProperties: value.schema } };
}

export function union<S extends Shape[]>(...shapes: S): Shape<TypeOf<S[number]>> {
  return { schema: { anyOf: shapes.map(({ schema }) => schema) } };
}

export function object<F extends Fields>(fields: F): ObjectShape<F> {
  const entries = Object.entries(fields);
  const properties = Object.fromEntries(entries.map(([name, field]) => [name, field.schema]));
  const required = entries.filter(([, field]) => !field.isOptional).map(([name]) => name);
  return { fields, schema: { type: 'object', properties, required, additionalProperties: false } };
}

export function described<S extends Shape>(shape: S, description: string): S {
  return { ...shape, schema: { ...shape.schema, description } };
}

export function optional<S extends Shape>(shape: S, description?: string): Optional<S> {
  return { ...(description === undefined ? shape : described(shape, description)), isOptional: true };
}

/** OpenAPI lists a shape with a title once, among its components. */
export function titled<S extends Shape>(title: string, shape: S): S {
  return { ...shape, schema: { ...shape.schema, title } };
}

/** Gives a shape its interface, so that the built declarations keep that name and the comments on its fields. */
export function named<T>(shape: Shape<T>): Shape<T> {
  return shape;
}

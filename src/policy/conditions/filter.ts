import type { Query } from './query';
import { Id } from './values';

/**
 * A clause that Mongoose passes on untouched. It casts values, runs setters and drops unknown paths by walking a
 * filter's properties, while the driver sends a Map's entries. So the query is in the entries.
 */
class SealedClause extends Map<string, unknown> {
  // Code that copies the properties and loses the entries is left with these, which match nothing.
  // They also keep Mongoose from dropping the clause as empty.
  readonly _id = null;
  readonly $nor = [{}];

  toJSON(): object {
    return Object.fromEntries(this);
  }
}

/** Makes the ObjectId of the app's own driver, which refuses another version's. */
type ToObjectId = (hex: string) => unknown;

function copyOf<T>(value: T, toObjectId: ToObjectId): T {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date) return new Date(value) as T;
  if (value instanceof Id) return toObjectId(value.hex) as T;
  if (Array.isArray(value)) return value.map((each: unknown) => copyOf(each, toObjectId)) as T;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, copyOf(each, toObjectId)])) as T;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that it fits the filter type of any model
type Filter = Record<string, any>;

/**
 * What an app gives to Mongoose or to the driver. It shares nothing with the query, so the app may change it. The
 * app's own `where` is a clause apart: none of its keys can replace ours, and Mongoose casts and sanitizes it as usual.
 */
export function toFilter(query: Query | boolean, where?: object, toObjectId: ToObjectId = String): Filter {
  const clauses: object[] = where ? [{ ...where }] : [];
  if (query !== true)
    clauses.push(new SealedClause(Object.entries(query ? copyOf(query, toObjectId) : { _id: { $in: [] } })));
  return clauses.length > 0 ? { $and: clauses } : {};
}

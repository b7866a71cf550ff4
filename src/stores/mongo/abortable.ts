import type { mongo } from 'mongoose';

/** The methods that the store uses, and where each takes its options. */
const OPTIONS_AT = {
  bulkWrite: 1,
  createIndexes: 1,
  deleteMany: 1,
  deleteOne: 1,
  find: 1,
  findOne: 1,
  findOneAndDelete: 1,
  findOneAndUpdate: 2,
  insertMany: 1,
  insertOne: 1,
  replaceOne: 2,
  updateOne: 2,
} as const;

export type Abortable<D extends mongo.Document> = Pick<mongo.Collection<D>, keyof typeof OPTIONS_AT>;

/**
 * A collection whose calls all end with a signal. The driver of mongoose 9 ignores `timeoutMS`, so
 * a call that is only no longer waited for would keep one of the app's sockets for good.
 */
export function abortable<D extends mongo.Document>(
  collection: mongo.Collection<D>,
  signal: AbortSignal,
): Abortable<D> {
  const methods = Object.entries(OPTIONS_AT).map(([name, at]) => [
    name,
    (...args: unknown[]): unknown => {
      args[at] = { ...(args[at] as object | undefined), signal };
      return Reflect.apply(collection[name as keyof typeof OPTIONS_AT], collection, args);
    },
  ]);
  return Object.fromEntries(methods) as Abortable<D>;
}

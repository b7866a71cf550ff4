let ObjectId: (new (hex: string) => object) | undefined;

/** A driver refuses another version's ObjectId, so this takes the app's own Mongoose, and loads it only when needed. */
export function toObjectId(hex: string): object {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- `filter` cannot wait for an import
  ObjectId ??= (require('mongoose') as typeof import('mongoose')).Types.ObjectId;
  return new ObjectId(hex);
}

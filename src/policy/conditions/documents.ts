// Reads a Mongoose document as it is stored, since that is what a filter sees. Mongoose is known by shape alone.
import { isPlain, Reference, tagOf } from './values';

/** A field of which it cannot be told whether it is there, or what it holds. */
export const UNREADABLE = Symbol('unreadable');

interface MongooseDocument {
  $__: { selected?: Record<string, unknown> | null; validationError?: { errors?: object }; getters?: object };
  $__isNested?: boolean;
  $__schema: { pathType(path: string): string; paths: object; virtuals: object; options: { strictRead?: unknown } };
  $isNew: boolean;
  _doc: object;
  $__isSelected(path: string): boolean;
  $isDefault(path: string): boolean;
  $populated(path: string): unknown;
}

/** A path in a document. A field of a subdocument has one in each document round it. */
interface Place {
  document: MongooseDocument;
  path: string;
}

export function isDocument(value: object): value is MongooseDocument {
  return '$__' in value && '_doc' in value && typeof (value as MongooseDocument).$isDefault === 'function';
}

const below = (path: string, key: string): string => (path === '' ? key : `${path}.${key}`);
const typeAt = ({ document, path }: Place): string => document.$__schema.pathType(path);

/** Whether a projection may have changed it, or kept only a part: `$slice`, `$elemMatch`, or some of its fields. */
function isCut({ document, path }: Place): boolean {
  return Object.entries(document.$__.selected ?? {}).some(([selected, how]) =>
    selected === path ? typeof how === 'object' || typeof how === 'string' : selected.startsWith(below(path, '')),
  );
}

/** Whether a field that the document lacks may be in the database all the same. */
function mayBeStored(place: Place): boolean {
  const { document, path } = place;
  // Mongoose would read a path with a space as a list of paths.
  if (document.$__.selected && (path.includes(' ') || !document.$__isSelected(path) || isCut(place))) return true;
  // It drops a value that it cannot cast, and leaves an error.
  if (Object.hasOwn(document.$__.validationError?.errors ?? {}, path)) return true;
  const type = typeAt(place);
  return type === 'virtual' || (type === 'adhocOrUndefined' && Boolean(document.$__schema.options.strictRead));
}

const isUnsavedDefault = ({ document, path }: Place): boolean =>
  !document.$isNew && !path.includes(' ') && document.$isDefault(path);

/** The keys just below a place that the schema, a projection or a failed cast tells of. */
function keysToldOf({ document: { $__, $__schema }, path }: Place): string[] {
  const start = below(path, '');
  return [$__schema.paths, $__schema.virtuals, $__.selected, $__.validationError?.errors]
    .flatMap((paths) => Object.keys(paths ?? {}))
    .filter((each) => each.startsWith(start))
    .map((each) => each.slice(start.length).split('.')[0] as string);
}

/** A document, or an object or map inside one. */
export class DocumentPart {
  private constructor(
    private readonly data: object,
    private readonly places: Place[],
  ) {}

  static of(document: MongooseDocument, outer: Place[] = []): DocumentPart {
    if (!document.$__isNested) return new DocumentPart(document._doc, [...outer, { document, path: '' }]);
    // `document.address` looks like a document, but its internals are those of the whole, which keeps it by its path.
    const [path] = Object.entries(document.$__.getters ?? {}).find(([, nested]) => nested === document) ?? [];
    if (path === undefined) throw new Error('This nested path is not known to its document.');
    const data = path.split('.').reduce<unknown>((above, key) => Reflect.get(Object(above), key), document._doc);
    return new DocumentPart(Object(data) as object, [{ document, path }]);
  }

  /** The keys that may be stored, or undefined if it holds only some of them. */
  keys(): unknown[] | undefined {
    if (this.places.some((place) => isCut(place) || place.document.$__.validationError)) return undefined;
    return this.ownKeys();
  }

  /** Its keys, and those that may be unknown while others are missing. */
  names(): unknown[] {
    return [...this.ownKeys(), ...this.places.flatMap(keysToldOf)];
  }

  read(key: string): unknown {
    const places = this.places.map(({ document, path }) => ({ document, path: below(path, key) }));
    const value = places.some(isUnsavedDefault) ? undefined : this.partAt(this.ownValue(key), places);
    return value === undefined && places.some(mayBeStored) ? UNREADABLE : value;
  }

  private ownKeys(): unknown[] {
    return tagOf(this.data) === 'Map' ? [...(this.data as Map<unknown, unknown>).keys()] : Object.keys(this.data);
  }

  private ownValue(key: string): unknown {
    // Mongoose's own `get` would run the schema's getters.
    if (tagOf(this.data) === 'Map') return Map.prototype.get.call(this.data, key);
    return Object.hasOwn(this.data, key) ? (this.data as Record<string, unknown>)[key] : undefined;
  }

  private partAt(value: unknown, places: Place[]): unknown {
    if (value === undefined) return undefined;
    const isObject = typeof value === 'object' && value !== null;
    if (isObject && tagOf(value) === 'Map') return new DocumentPart(value, places);
    for (const { document, path } of places) {
      const stored = document.$populated(path);
      if (stored !== undefined) return new Reference(stored, value);
    }
    if (!isObject) return value;
    if (Array.isArray(value)) return places.some(isCut) ? UNREADABLE : ((value as { __array?: [] }).__array ?? value);
    if (isDocument(value)) return DocumentPart.of(value, places);
    if (!isPlain(value)) return value;
    const part = new DocumentPart(value, places);
    // Mongoose makes an object for each nested path of the schema, whether or not one is stored.
    const isMadeUp =
      places.some((place) => typeAt(place) === 'nested') &&
      part.ownKeys().every((key) => part.read(key as string) === undefined);
    return isMadeUp ? undefined : part;
  }
}

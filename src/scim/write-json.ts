import { hold } from '../base/held';
import type { Work } from '../base/work';
import type { Json } from './schemas';

/** The lists that can be long: a page, and a resource's links. */
const LONG = ['Resources', 'members', 'groups'];
const CHUNK = 64 * 1024;

function* piecesOfItems(items: Json[], areFirst = true): Iterable<string> {
  for (const [at, item] of items.entries()) {
    if (at > 0 || !areFirst) yield ',';
    yield* piecesOf(item);
  }
}

/** A message's fields, up to the opening of its list. They are never empty, since every message has `schemas`. */
const openingOf = (fields: Json, list: string): string => `${JSON.stringify(fields).slice(0, -1)},"${list}":[`;

function* piecesOf(message: Json): Iterable<string> {
  const name = LONG.find((each) => Array.isArray(message[each]));
  if (name === undefined) return yield JSON.stringify(message);
  const { [name]: items, ...fields } = message;
  yield openingOf(fields, name);
  yield* piecesOfItems(items as Json[]);
  yield ']}';
}

function* chunksOf(pieces: Iterable<string>): Work<Buffer[]> {
  const chunks: Buffer[] = [];
  let text = '';
  for (const piece of pieces) {
    yield hold(piece.length);
    if ((text += piece).length < CHUNK) continue;
    chunks.push(Buffer.from(text));
    text = '';
  }
  return [...chunks, Buffer.from(text)];
}

/** A message as JSON, in steps: a group of 50,000 members is 8 MB. */
export const writeJson = (message: Json): Work<Buffer[]> => chunksOf(piecesOf(message));

/** Writes a ListResponse whose resources come in parts. How many there are is known, and said, only at its end. */
export class ListWriter {
  private count = 0;

  start({ schemas, totalResults, startIndex }: Json): string {
    return openingOf({ schemas, totalResults, startIndex }, 'Resources');
  }

  *add(resources: Json[]): Work<Buffer[]> {
    const chunks = yield* chunksOf(piecesOfItems(resources, this.count === 0));
    this.count += resources.length;
    return chunks;
  }

  end(): string {
    return `],"itemsPerPage":${this.count}}`;
  }
}

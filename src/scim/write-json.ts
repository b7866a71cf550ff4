import { hold } from '../base/held';
import type { Work } from '../base/work';
import type { Json } from './schemas';

/** The lists that can be long: a page, and a resource's links. */
const LONG = ['Resources', 'members', 'groups'];
const CHUNK = 64 * 1024;

function* piecesOf(message: Json): Iterable<string> {
  const name = LONG.find((each) => Array.isArray(message[each]));
  if (name === undefined) return yield JSON.stringify(message);
  // The rest is never empty, since every message has `schemas`.
  const { [name]: items, ...rest } = message;
  yield `${JSON.stringify(rest).slice(0, -1)},"${name}":[`;
  for (const [at, item] of (items as Json[]).entries()) {
    if (at > 0) yield ',';
    yield* piecesOf(item);
  }
  yield ']}';
}

/** A message as JSON, in steps: a group of 50,000 members is 8 MB. */
export function* writeJson(message: Json): Work<Buffer[]> {
  const chunks: Buffer[] = [];
  let text = '';
  for (const piece of piecesOf(message)) {
    yield hold(piece.length);
    if ((text += piece).length < CHUNK) continue;
    chunks.push(Buffer.from(text));
    text = '';
  }
  return [...chunks, Buffer.from(text)];
}

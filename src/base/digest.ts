import { createHash } from 'node:crypto';
import { exert } from './effort';
import { sortedBy } from './sorting';
import { collect, type Work } from './work';

/** So many lines take a millisecond or two. */
const AT_ONCE = 4_000;

/** A short text that stands for a set of lines, whatever their order. */
export function* digestOf(given: Iterable<string>): Work<string> {
  const lines = Array.isArray(given) ? (given as string[]) : yield* collect(given);
  const sorted = lines.length > AT_ONCE ? yield* sortedBy(lines, (line) => line) : lines.toSorted();
  exert(10 * Math.min(lines.length, AT_ONCE));
  const hash = createHash('sha256');
  for (let at = 0; at < sorted.length; at += 100) {
    hash.update(`${sorted.slice(at, at + 100).join('\n')}\n`);
    yield;
  }
  return hash.digest('base64');
}

export const digestOfText = (text: string): string => createHash('sha256').update(text).digest('base64url');

import { createHash } from 'node:crypto';
import { sortedBy } from './sorting';
import type { Work } from './work';

/** A short text that stands for a set of lines, whatever their order. */
export function* digestOf(lines: Iterable<string>): Work<string> {
  const hash = createHash('sha256');
  for (const line of yield* sortedBy(lines, (each) => each)) yield void hash.update(`${line}\n`);
  return hash.digest('base64');
}

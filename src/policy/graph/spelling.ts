// Hashes and compares names, or parts of them, in any ASCII case and with no copy.
import { scatter } from './arrays';

// A seed that tenants cannot know keeps them from choosing names that collide.
const SEED = (Math.random() * 2 ** 32) | 0;

const lowered = (code: number): number => ((code - 65) >>> 0 < 26 ? code | 32 : code);

/** The same for every spelling of a name's first `length` characters. */
export function hashOf(name: string, length = name.length): number {
  let hash = SEED;
  for (let at = 0; at < length; at++) hash = Math.imul(hash ^ lowered(name.charCodeAt(at)), 0x01000193);
  return scatter(hash);
}

/** Whether a name has some spelling of `part` from a place on. */
export function hasPartAt(name: string, from: number, part: string): boolean {
  if (from + part.length > name.length) return false;
  for (let at = 0; at < part.length; at++) {
    const one = name.charCodeAt(from + at);
    const other = part.charCodeAt(at);
    if (one !== other && lowered(one) !== lowered(other)) return false;
  }
  return true;
}

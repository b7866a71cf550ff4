import { createHash } from 'node:crypto';

/** Half a surrogate pair, which UTF-8 cannot hold. */
export const isIllFormed = (text: string): boolean => /\p{Surrogate}/u.test(text);

/** LMDB's keys hold 1,978 bytes, and a UTF-16 unit takes at most three. */
const LONGEST_ID = 600;

/** LMDB's keys give the lowest control characters a meaning. */
const isUnsafe = (id: string): boolean => isIllFormed(id) || /(?!\t)\p{Cc}/u.test(id);

/** A fact's id, or a hash of it if a database could not keep it as a key. */
export function keyOfId(id: string): string {
  const text = isUnsafe(id) ? JSON.stringify(id) : id.length > LONGEST_ID ? id : undefined;
  return text === undefined ? id : createHash('sha256').update(text).digest('hex');
}

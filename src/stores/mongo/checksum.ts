import type { Effect, Fact } from '../../policy/facts/facts';

// A sum of hashes, so it follows a change at the cost of that change. It is part of the stored
// format. It catches accidents, such as collections copied at different times, and is no signature.

function mix(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function hashText(text: string, hash: number): number {
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mix(hash);
}

/** The same for equal JSON values, whatever the order of their keys. */
function hashOf(value: unknown, seed: number): number {
  if (typeof value !== 'object' || value === null) return hashText(String(value), seed);
  let sum = seed;
  for (const key in value) {
    const field = (value as Record<string, unknown>)[key];
    if (field !== undefined) sum = (sum + hashOf(field, hashText(key, seed))) | 0;
  }
  return mix(sum);
}

export function withFact(checksum: number, fact: Fact): number {
  return (checksum + hashOf(fact, 1)) | 0;
}

export function withEffect(checksum: number, { before, after }: Effect): number {
  if (before) checksum = (checksum - hashOf(before, 1)) | 0;
  return after ? withFact(checksum, after) : checksum;
}

/**
 * Whether the sum of the facts that were read fits the stored one. No entry made the store's starting format,
 * so the stored sum is short by that fact once an upgrade has replaced it, until a rebuild from a snapshot.
 */
export function agrees(read: number, stored: number, starting: Fact | undefined): boolean {
  return read === stored || (starting !== undefined && read === withFact(stored, starting));
}

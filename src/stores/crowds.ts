import { entryOf } from '../base/collections';
import type { ListedProcess } from './bulletin';

// A process that ends without a word stays listed until another has waited it out, and processes
// that live for seconds never wait so long. No clock can tell that a listed process is dead. But a
// roll call treats members with the same answer and bound alike, so one entry can stand in for them
// all. One of them that lives finds itself unlisted at its next poll, and lists itself again.

/** The members with one bound whose answers lie in a range, both ends included. */
export interface Crowd {
  from: number;
  to: number;
  maxStalenessMs: number;
}

/** A shorter roster is left alone, since a stand-in never answers, and is always waited out. */
const CROWDED = 1_000;
/**
 * Different answers are merged only where no roll call between them can still be waiting: when they
 * are older by this than a member's bound, and, in case a clock is wrong, not among the latest.
 */
const LONG_PAST_MS = 60 * 60_000;
const LATEST_ANSWERS = 100;

export const isInCrowd = (member: ListedProcess, { from, to, maxStalenessMs }: Crowd): boolean =>
  member.maxStalenessMs === maxStalenessMs && from <= member.answered && member.answered <= to;

export const standInFor = ({ to, maxStalenessMs }: Crowd): ListedProcess => ({ answered: to, maxStalenessMs });

/** Of the members that have this bound, given how many gave each answer. */
function crowdsWithBound(maxStalenessMs: number, counts: Map<number, number>): Crowd[] {
  const answers = [...counts.keys()].sort((a, b) => a - b);
  const longAgo = Date.now() - maxStalenessMs - LONG_PAST_MS;
  const old = answers.slice(0, -LATEST_ANSWERS).filter((answer) => answer < longAgo);
  const repeated = answers.slice(old.length).filter((answer) => counts.get(answer) !== 1);
  const crowds = repeated.map((answer) => ({ from: answer, to: answer, maxStalenessMs }));
  const lastOld = old.at(-1);
  return lastOld === undefined ? crowds : [{ from: 0, to: lastOld, maxStalenessMs }, ...crowds];
}

/** What to merge, if the roster has grown long. */
export function crowdsAmong(members: ListedProcess[]): Crowd[] {
  if (members.length <= CROWDED) return [];
  const countsByBound = new Map<number, Map<number, number>>();
  for (const { answered, maxStalenessMs } of members) {
    const counts = entryOf(countsByBound, maxStalenessMs, () => new Map<number, number>());
    counts.set(answered, (counts.get(answered) ?? 0) + 1);
  }
  return [...countsByBound].flatMap(([bound, counts]) => crowdsWithBound(bound, counts));
}

import { fold } from './case-folding';
import type { Work } from './work';

type Keyed<T> = { key: string; item: T };

const RUN = 256;

function* merged<T>(left: Keyed<T>[], right: Keyed<T>[]): Work<Keyed<T>[]> {
  const all: Keyed<T>[] = [];
  for (let [l, r] = [0, 0]; l < left.length || r < right.length;) {
    const [a, b] = [left[l], right[r]];
    if (all.push((a && (!b || a.key <= b.key) ? left[l++] : right[r++]) as Keyed<T>) % RUN === 0) yield;
  }
  return all;
}

/** Sorts in small steps, with ASCII case ignored, and alike in every locale. */
export function* sortedBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Work<T[]> {
  const runs: Keyed<T>[][] = [[]];
  for (const item of items) {
    if (runs.at(-1)?.push({ key: fold(keyOf(item)), item }) === RUN) runs.push([]);
    yield;
  }
  for (const run of runs) {
    run.sort((a, b) => (a.key < b.key ? -1 : 1));
    yield;
  }
  while (runs.length > 1) runs.push(yield* merged(runs.shift() ?? [], runs.shift() ?? []));
  return (runs[0] ?? []).map(({ item }) => item);
}

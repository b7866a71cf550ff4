import { giveUp, type Work } from './work';

let held = 0;

/** About what things take on the heap, in bytes. */
export const BYTES = { setItem: 40, object: 100, draftedFact: 500 } as const;

/** Notes that the running work now keeps so many more bytes. Whoever runs it decides when that is too much. */
export function hold(bytes: number): void {
  held += bytes;
}

/** For the runner of work: what has been noted since it last asked. */
export function collectHeld(): number {
  const bytes = held;
  held = 0;
  return bytes;
}

/** For work whose result keeps nothing of what it held. */
export function* briefly<T>(work: Work<T>): Work<T> {
  let total = 0;
  try {
    for (; ; yield) {
      const before = held;
      const step = work.next();
      total += held - before;
      if (step.done) return step.value;
    }
  } finally {
    hold(-total);
    giveUp(work);
  }
}

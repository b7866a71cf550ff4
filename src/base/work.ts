import { EFFORT_OF_A_STEP, effortSoFar } from './effort';

/**
 * A computation that may be long. It yields after each small step, so that whoever runs it can
 * pause and let the event loop serve other tenants.
 */
export type Work<T> = Generator<void, T, void>;

/** Runs work to its end without pausing. */
export function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Work that takes one step. */
export function* inOneStep<T>(compute: () => T): Work<T> {
  yield;
  return compute();
}

/** Runs work without pausing, and gives nothing if it takes more than so many steps. */
export function finishWithin<T>(steps: number, work: Work<T>): T | undefined {
  const effort = effortSoFar();
  for (let taken = 0; taken + (effortSoFar() - effort) / EFFORT_OF_A_STEP < steps; taken++) {
    const step = work.next();
    if (step.done) return step.value;
  }
  return undefined;
}

/** Ends work where it stands, and so closes the lists that it was walking. */
export function giveUp(work: Work<unknown>): void {
  work.return(undefined);
}

/** Takes two ways to one answer in step, and so costs at most twice the cheaper. */
export function* race<T>(one: Work<T>, other: Work<T>): Work<T> {
  try {
    for (;;) {
      let step = one.next();
      if (!step.done) step = other.next();
      if (step.done) return step.value;
      yield;
    }
  } finally {
    giveUp(one);
    giveUp(other);
  }
}

/** Copies a list that may be long. */
export function* collect<T>(items: Iterable<T>, isWanted: (item: T) => boolean = () => true): Work<T[]> {
  const all: T[] = [];
  let seen = 0;
  for (const item of items) {
    if (isWanted(item)) all.push(item);
    if (++seen % 16 === 0) yield;
  }
  return all;
}

/** Counts a list that may be long. */
export function* countOf<T>(items: Iterable<T>, isWanted: (item: T) => boolean = () => true): Work<number> {
  let count = 0;
  for (const item of items) {
    if (isWanted(item)) count++;
    yield;
  }
  return count;
}

/** Runs work in slices, and charges it to the request that this function was made for. */
export type Pace = <T>(work: Work<T>) => Promise<T>;

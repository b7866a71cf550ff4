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

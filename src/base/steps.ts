export type Eventually<T> = T | PromiseLike<T>;

/** As an async function, but it waits only for what is a promise. Write `yield* settled(x)` for `await x`. */
export type Steps<T> = Generator<PromiseLike<unknown>, T, unknown>;

export const isPending = <T>(value: Eventually<T>): value is PromiseLike<T> =>
  typeof (value as Partial<PromiseLike<T>> | null | undefined)?.then === 'function';

export function* settled<T>(value: Eventually<T>): Steps<T> {
  return isPending(value) ? ((yield value) as T) : value;
}

/** Goes on with a value, at once if it is there. */
export function andThen<T, R>(value: Eventually<T>, next: (value: T) => Eventually<R>): Eventually<R> {
  return isPending(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Gives a promise only if a step had to wait. Until then, it throws what the steps throw. */
export function runSteps<T>(steps: Steps<T>, step = steps.next()): T | Promise<T> {
  if (step.done) return step.value;
  return Promise.resolve(step.value).then(
    (value) => runSteps(steps, steps.next(value)),
    (error: unknown) => runSteps(steps, steps.throw(error)),
  );
}

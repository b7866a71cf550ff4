/** How long one call to the server may take. */
export const CALL_MS = 3_000;
/** For work in the background and scans of whole collections, which a sound server may be slow at. */
export const BULK_MS = 30_000;

/** Gives the driver's own time-out, which also frees the socket, the chance to come first. */
const GRACE_MS = 250;

class TimeoutError extends Error {
  override readonly name = 'TimeoutError';
}

/** Stops waiting for a call, and aborts it if it can. Not every driver has a time-out of its own for a single call. */
export function within<T>(call: Promise<T>, ms = CALL_MS, controller?: AbortController): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const error = new TimeoutError(`MongoDB has not answered in ${ms} ms.`);
      reject(error);
      controller?.abort(error);
    }, ms + GRACE_MS);
    void call.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

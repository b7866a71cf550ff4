import { CttmError } from '../base/errors';

/** A store's failure as a refusal. The driver's own words, which may name hosts, stay in `cause`. */
export function unavailable(cause: unknown, message = 'The store cannot be reached. Try again shortly.'): CttmError {
  return cause instanceof CttmError ? cause : new CttmError('unavailable', message, { cause });
}

export async function fromStore<T>(call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw unavailable(error);
  }
}

export function closedError(): CttmError {
  return new CttmError('unavailable', 'This authority is closed. Open another.');
}

import { CttmError } from '../../base/errors';

/** Refusals that waiting does not mend, by the server's code. */
const REFUSALS = new Map<unknown, string>([
  [13, 'MongoDB refused the call. Give the URL a user that has the readWrite role on its database.'],
  [18, 'MongoDB refused the user name or the password. Check them, and the authSource of the URL.'],
  [121, "A validator on one of cttm's collections in MongoDB refused the write. Remove it."],
  [8000, 'MongoDB Atlas refused the call. Check the password, the roles of the user, and the quotas of the cluster.'],
]);

/** What the operator has to mend, if the error is such a refusal. */
export const refusalIn = (error: unknown): string | undefined => REFUSALS.get((error as { code?: unknown }).code);

/** A failed call as the app is told of it. The driver's own words, which may name hosts, stay in `cause`. */
export function failure(cause: unknown, otherwise = 'The store cannot be reached. Try again shortly.'): CttmError {
  return cause instanceof CttmError ? cause : new CttmError('unavailable', refusalIn(cause) ?? otherwise, { cause });
}

export function throwFailure(cause: unknown): never {
  throw failure(cause);
}

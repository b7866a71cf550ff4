import { CttmError, quote } from '../base/errors';
import { SCIM_LIMITS } from './limits';

// A provider sends a refused request again as it was. So refusing one for an odd part would lose, for good,
// the deactivation or the removal beside it.

/** A part of a request that was left out. */
export interface Omission {
  what: string;
  reason: string;
}

export const NO_SUCH_ATTRIBUTE = "There is no such attribute here. You can remove it from the provider's mappings.";

export const attributeInWords = (path: string): string => `The attribute ${quote(path)}`;

/** What one request has had left out. */
export class Omissions {
  /** Why the first part was left out that is wrong, and not merely unknown here. */
  firstFault: CttmError | undefined;
  /** Why a part was left out that speaks of `active`, and so may have been a deactivation. */
  activeFault: CttmError | undefined;
  private readonly first: Omission[] = [];
  private more = 0;

  add(what: string, reason: string): void {
    if (this.first.length < SCIM_LIMITS.omissions) this.first.push({ what, reason });
    else this.more++;
  }

  /** Leaves out a part that has thrown for bad input. */
  addFault(what: string, error: unknown, isOnActive = false): void {
    if (!(error instanceof CttmError)) throw error;
    this.firstFault ??= error;
    if (isOnActive) this.activeFault ??= error;
    this.add(what, error.message);
  }

  list(): Omission[] {
    const reason = `Only the first ${SCIM_LIMITS.omissions} of a request are listed.`;
    return this.more > 0 ? [...this.first, { what: `${this.more} more`, reason }] : this.first;
  }
}

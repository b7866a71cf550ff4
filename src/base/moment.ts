/** Of something that can be ended before it expires, such as a sign-in. */
export interface Lifetime {
  id: string;
  user: string;
  startedAt: number;
  expiresAt: number;
  epoch?: string;
}

/**
 * The time of one decision. It reads the clock only if an expiry matters, and learns the span in
 * which every answer it gave stays the same, so that results can be kept for that long.
 */
export class Moment {
  from = -Infinity;
  until = Infinity;
  /** Counts the answers that the span does not cover: the time itself, and whether a sign-in has ended. */
  exactReads = 0;
  private time: number | undefined;

  constructor(
    private readonly clock: () => number,
    private readonly stands?: (lifetime: Lifetime) => boolean,
  ) {}

  get now(): number {
    this.exactReads++;
    return (this.time ??= this.clock());
  }

  /** A moment that was not told what has been ended early takes everything to be. */
  hasEnded(lifetime: Lifetime): boolean {
    this.exactReads++;
    return this.hasPassed(lifetime.expiresAt) || this.stands?.(lifetime) !== true;
  }

  hasPassed(expiresAt: number | undefined): boolean {
    if (expiresAt === undefined) return false;
    // Written this way round, a broken clock expires everything.
    if ((this.time ??= this.clock()) < expiresAt) {
      this.until = Math.min(this.until, expiresAt);
      return false;
    }
    this.from = Math.max(this.from, expiresAt);
    return true;
  }
}

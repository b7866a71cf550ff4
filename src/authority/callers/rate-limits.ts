import type { Engine } from '../../engine/engine';
import { TooManyRequests } from '../../base/errors';

const WINDOW_MS = 60_000;
/** A minute's allowance is handed to processes in this many shares, so few requests write to the store. */
const SHARES = 100;

interface Allowance {
  left: number;
  /** The number of the last share that this process took. */
  share: number;
  taking?: Promise<void>;
}

/** Counts requests in each minute of the clock, over all processes. */
export class RateLimit {
  private readonly allowances = new Map<string, Allowance>();
  private readonly shareSize: number;
  private window = 0;

  constructor(
    private readonly engine: Engine,
    private readonly name: string,
    private readonly most: number,
  ) {
    this.shareSize = Math.max(1, Math.floor(most / SHARES));
  }

  /** Counts one request of a tenant or a user, or refuses it. */
  async spend(spender: string): Promise<void> {
    if (this.most === Infinity) return;
    const window = Math.floor(Date.now() / WINDOW_MS);
    if (window !== this.window) this.allowances.clear();
    this.window = window;
    const allowance = this.allowances.get(spender) ?? { left: 0, share: 0 };
    this.allowances.set(spender, allowance);

    while (allowance.left <= 0) {
      if (allowance.share * this.shareSize >= this.most) throw this.refusal(spender);
      await (allowance.taking ??= this.takeShare(allowance, `admin:${this.name}:${window}:${spender}`));
    }
    allowance.left--;
  }

  private async takeShare(allowance: Allowance, key: string): Promise<void> {
    // With the counter out of reach each process counts alone, so that an admin can still revoke.
    const counted = await this.engine.records.increment(key, 2 * WINDOW_MS).catch(this.engine.events.report);
    allowance.share = Math.max(counted ?? 0, allowance.share + 1);
    allowance.left = Math.min(this.shareSize, this.most - (allowance.share - 1) * this.shareSize);
    allowance.taking = undefined;
  }

  private refusal(spender: string): TooManyRequests {
    const seconds = Math.ceil((WINDOW_MS - (Date.now() % WINDOW_MS)) / 1000);
    const message = `${spender} may make at most ${this.most} ${this.name} a minute. Try again in ${seconds} s.`;
    return new TooManyRequests(message, seconds);
  }
}

import { getHeapStatistics } from 'node:v8';
import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { fold } from '../../policy/facts/names';

export const HEAP_BYTES = getHeapStatistics().heap_size_limit;

/** What all bounded requests together may hold. Once that is spent, those that hold little still go on. */
const POOL_BYTES = 0.4 * HEAP_BYTES;
const LITTLE_BYTES = POOL_BYTES / 64;

let pooledBytes = 0;

/** The time and the memory that one request may take. */
export class Budget {
  readonly account: string;
  spentMs = 0;
  steps = 0;
  private heldBytes = 0;

  /** The operator's own work takes turns like any other, but is not bounded. */
  constructor(
    account = '',
    private readonly isBounded = false,
  ) {
    this.account = fold(account);
  }

  charge(ms: number, steps: number, bytes: number): void {
    this.spentMs += ms;
    this.steps += steps;
    if (!this.isBounded) return;
    this.hold(bytes);
    if (this.spentMs > LIMITS.requestMs) {
      throw new CttmError('limit', `This takes more than ${LIMITS.requestMs / 1000} s of work. Ask for less at once.`);
    }
    if (bytes > 0 && pooledBytes > POOL_BYTES && this.heldBytes > LITTLE_BYTES) {
      throw new CttmError('limit', 'This needs more memory than a request can have here. Ask for less at once.');
    }
  }

  /** Gives the function that hands back all that is held from now on. */
  mark(): () => void {
    const before = this.heldBytes;
    return () => this.hold(before - this.heldBytes);
  }

  /** Runs a task, and then hands back what it held. */
  async during<T>(task: () => Promise<T>): Promise<T> {
    const handBack = this.mark();
    try {
      return await task();
    } finally {
      handBack();
    }
  }

  private hold(bytes: number): void {
    this.heldBytes += bytes;
    pooledBytes += bytes;
  }
}

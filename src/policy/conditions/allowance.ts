import { exert } from '../../base/effort';
import { CONDITION_LIMITS } from './limits';

/** What one evaluation may still go through. Without it, many parts that each read a long list would stall the process. */
class Allowance {
  private left = 0;

  renew(): void {
    this.left = CONDITION_LIMITS.itemsInAll;
  }

  take(items: number): boolean {
    if ((this.left -= items) >= 0) exert(items);
    return this.left >= 0;
  }
}

export const allowance = new Allowance();

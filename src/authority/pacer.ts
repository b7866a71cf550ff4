import { setImmediate as pause } from 'node:timers/promises';
import type { Work } from '../base/work';

const SLICE_MS = 8;
const STEPS_PER_LOOK_AT_CLOCK = 32;

/** Runs work in slices, and lets the event loop turn between them. */
export class Pacer {
  private sliceEnds = performance.now() + SLICE_MS;

  /** `onResume` is called after each pause, and may throw to give the work up. */
  constructor(private readonly onResume?: () => void) {}

  async run<T>(work: Work<T>): Promise<T> {
    for (let steps = 1; ; steps++) {
      const step = work.next();
      if ((step.done || steps % STEPS_PER_LOOK_AT_CLOCK === 0) && performance.now() > this.sliceEnds) {
        if (step.done) return pause(step.value).finally(() => this.beginSlice());
        await pause();
        this.beginSlice();
        this.onResume?.();
      }
      if (step.done) return step.value;
    }
  }

  private beginSlice(): void {
    this.sliceEnds = performance.now() + SLICE_MS;
  }
}

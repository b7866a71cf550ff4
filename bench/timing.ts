import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Question } from './questions';

export type Check = (user: string, permission: string) => Promise<boolean>;

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/** Nanoseconds for an awaited check, over one pass. A wrong answer ends the run. */
export async function timePass(check: Check, questions: Question[]): Promise<number> {
  const started = performance.now();
  for (const { user, permission, allowed } of questions) {
    if ((await check(user, permission)) !== allowed) throw new Error(`Wrong answer for ${user} and ${permission}.`);
  }
  return ((performance.now() - started) * 1e6) / questions.length;
}

/** The passes that fit in a time, and at least one. */
export async function timePasses(check: Check, questions: Question[], forMs: number): Promise<number[]> {
  const times: number[] = [];
  const deadline = performance.now() + forMs;
  do times.push(await timePass(check, questions));
  while (performance.now() < deadline);
  return times;
}

/** Collects garbage, so that the work before is not charged to the work after. */
export function collectGarbage(): void {
  // The second pass frees the buffers that the first one let go of.
  for (let pass = 0; pass < 2; pass++) globalThis.gc?.();
}

/** On the heap and in typed arrays. */
export function usedMb(): number {
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

export const percentile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1]!;

export interface Stalled {
  seconds: number;
  longestStallMs: number;
}

export async function timeStalls(task: () => Promise<unknown>): Promise<Stalled> {
  collectGarbage();
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  await sleep(20);
  const started = performance.now();
  await task();
  const seconds = (performance.now() - started) / 1_000;
  await sleep(20);
  delay.disable();
  return { seconds, longestStallMs: delay.max / 1e6 };
}

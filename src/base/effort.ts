let total = 0;

/** About how much effort one step of work is. */
export const EFFORT_OF_A_STEP = 50;

/** Notes what a step that cannot pause has cost, in about the time that it takes to compare two items. */
export function exert(effort: number): void {
  total += effort;
}

/** It only grows. Unlike the clock, it does not depend on how busy the machine is. */
export function effortSoFar(): number {
  return total;
}

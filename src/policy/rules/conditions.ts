import { parseCondition } from '../conditions';

/** As a `when`, this lifts the condition. */
export const NO_CONDITION = 'true';

export function readCondition(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  return typeof value === 'string' && value.trim() === NO_CONDITION ? NO_CONDITION : parseCondition(value).text;
}

/** Leaving `when` out keeps the old one, so that a call which knows nothing of a condition cannot lift it. */
export function conditionAfter(given: string | undefined, old: string | undefined): string | undefined {
  if (given === undefined) return old;
  return given === NO_CONDITION ? undefined : given;
}

import mongoose9 from 'mongoose';
import mongoose8 from 'mongoose8';
import { type ConditionInputs, parseCondition } from '../../../src/policy/conditions';

export const NOW = Date.parse('2030-06-01T00:00:00Z');
export const HEX = '64b000000000000000000001';
export const ANN = { name: 'ann@AVIS', tenant: 'AVIS', attributes: { id: HEX, level: 3, groups: ['a', 'b'] } };

export const MONGOOSES = [
  ['Mongoose 9', mongoose9],
  ['Mongoose 8', mongoose8 as unknown as typeof mongoose9],
] as const;

export const inputs = (given: Partial<ConditionInputs> = {}) => ({ user: ANN, now: NOW, ...given });

/** True, false, or 'error' where neither the condition nor its negation is true. */
export function outcome(text: string, given: Partial<ConditionInputs> = {}) {
  if (parseCondition(text).isTrue(inputs(given))) return true;
  return parseCondition(`!(${text})`).isTrue(inputs(given)) ? false : 'error';
}

// More runs, or another seed: CTTM_RUNS=2000 CTTM_SEED=7 npm test -- test/policy/conditions (and test:outside for the filter)
export const runs = (share: number) => ({
  seed: Number(process.env.CTTM_SEED ?? 2013),
  numRuns: Math.ceil(share * Number(process.env.CTTM_RUNS ?? 60)),
});

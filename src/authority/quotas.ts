import { readOptions, readWholeNumber } from '../base/values';
import type { Quotas } from '../policy/rules/safeguards';
import { HEAP_BYTES } from '../engine/work/budget';

export const DEFAULT_QUOTAS: Quotas = {
  names: 1_000_000,
  grants: 5_000_000,
  trusts: 10_000,
  keys: 200_000,
  invitations: 100_000,
  tenants: 1_000,
  bytes: Math.floor(HEAP_BYTES / 4),
};

/** Reads some upper bounds, of which `Infinity` lifts one. */
export function readBounds<K extends string>(
  value: unknown,
  defaults: Record<K, number>,
  of: string,
): Record<K, number> {
  const names = Object.keys(defaults) as K[];
  const given = readOptions(value, names, of);
  const bounds = { ...defaults };
  for (const name of names) {
    bounds[name] =
      given[name] === Infinity ? Infinity : (readWholeNumber(given[name], `${of}.${name}`) ?? defaults[name]);
  }
  return bounds;
}

import { CttmError } from '../base/errors';
import type { Entry } from '../policy/facts/entries';
import type { FormatFact } from '../policy/facts/facts';
import { CURRENT_FORMAT, FIRST_FORMAT } from '../policy/facts/format';

export { FIRST_FORMAT };
export const NEWEST_FORMAT = CURRENT_FORMAT.version;

/** A process that meets this drops its copy of the policy at once, since it can never catch up. */
export class UnknownFormat extends CttmError {
  constructor(version: unknown) {
    super(
      'unavailable',
      `The store has format version ${String(version)}, and this cttm reads up to version ${NEWEST_FORMAT}. Upgrade cttm.`,
    );
  }
}

export function requireKnownFormat(version: unknown): asserts version is number {
  const isKnown = typeof version === 'number' && version >= FIRST_FORMAT && version <= NEWEST_FORMAT;
  if (!isKnown) throw new UnknownFormat(version);
}

/** Whether facts are copied by partition. A process of format 1 would leave the copies behind. */
export const hasPartitions = (format: number): boolean => format > FIRST_FORMAT;

/** The fact that a store of this format starts with, which is in no entry. */
export function startingFact(version: number): FormatFact | undefined {
  return version > FIRST_FORMAT ? { kind: 'format', version } : undefined;
}

/** The format that an entry moves the store to, if it is an upgrade. No older process may get past it. */
export function upgradeIn({ effects }: Pick<Entry, 'effects'>): number | undefined {
  for (const { after } of effects) if (after?.kind === 'format') return after.version;
  return undefined;
}

import { CttmError } from '../base/errors';
import type { Entry } from '../policy/facts/entries';
import { CURRENT_FORMAT, FIRST_FORMAT } from '../policy/facts/format';

export { FIRST_FORMAT };
export const NEWEST_FORMAT = CURRENT_FORMAT.version;

export function requireKnownFormat(version: unknown): asserts version is number {
  if (typeof version === 'number' && version >= FIRST_FORMAT && version <= NEWEST_FORMAT) return;
  throw new CttmError(
    'unavailable',
    `The store has format version ${String(version)}, and this cttm reads up to version ${NEWEST_FORMAT}. Upgrade cttm.`,
  );
}

/** Whether this entry moves the store to the newest format. No process of format 1 may get past it. */
export function isUpgrade({ effects }: Pick<Entry, 'effects'>): boolean {
  return effects.some(({ after }) => after?.kind === 'format');
}

import { CttmError } from '../../base/errors';
import { readTime } from '../../base/values';
import type { Engine } from '../../engine/engine';
import type { Time } from '../name-types';

export interface UpkeepOptions {
  /** Only what lies before this time, which must have passed. */
  before: Time;
  /** Change nothing, and tell what would happen. */
  dryRun?: boolean;
}

export function readBefore(engine: Engine, given: unknown): number {
  const before = readTime(given ?? null, 'before') as number;
  if (before <= engine.settings.now()) return before;
  throw new CttmError('invalid', 'before must be a time that has passed.');
}

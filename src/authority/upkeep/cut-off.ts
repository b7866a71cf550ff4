import { CttmError } from '../../base/errors';
import { readTime, showTime } from '../../base/values';
import type { Position } from '../../policy/facts/entries';
import type { CutPoint } from '../../stores/archive';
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

/** An entry that is too new to archive, though older ones follow it in the log. */
export interface HeldBackBy {
  revision: number;
  at: string;
}

/**
 * How far the log can be archived. An entry has the time of its writer's clock. One that is dated in
 * the future is surely wrong, and goes with the old ones that follow it. Any other that is out of
 * order may be right, and those after it wrong, so it stays, and is named.
 */
export async function findCut(
  points: AsyncIterable<CutPoint>,
  before: number,
  now: number,
): Promise<{ last?: Position; heldBackBy?: HeldBackBy }> {
  let last: Position | undefined;
  let firstKept: CutPoint | undefined;
  for await (const point of points) {
    if (point.at > now) continue;
    if (point.at >= before) firstKept ??= point;
    else if (!firstKept) last = { revision: point.revision, id: point.id };
    else return { last, heldBackBy: { revision: firstKept.revision, at: showTime(firstKept.at) as string } };
  }
  return { last };
}

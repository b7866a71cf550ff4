import { CttmError } from '../base/errors';
import type { Entry, Position } from '../policy/facts/entries';

/** The action of the one entry that stands for all that was archived. It follows the empty log, and makes every fact. */
export const SNAPSHOT = 'snapshot';

export const isSnapshot = ({ action }: Pick<Entry, 'action'>): boolean => action === SNAPSHOT;

/** The last entry that was archived. `at` is the time before which the log was archived. */
export interface Edge extends Position {
  at: number;
}

/** The end of some entries that cannot be parted. `at` is the latest of their times. */
export interface CutPoint extends Position {
  at: number;
}

/** Replaces the start of the log with a snapshot. A position before the edge has then diverged. */
export interface Archive {
  edge(): Promise<Edge | undefined>;
  /** The positions past the edge at which the log can be cut, in order. */
  cutPoints(): AsyncIterable<CutPoint>;
  /** Puts a snapshot in place, whole or not at all. False unless `earlier` is still the edge. */
  cut(snapshot: Entry, earlier: Edge | undefined): Promise<boolean>;
  /** Deletes the entries up to the edge, the oldest first. It goes on from where an earlier call was stopped. */
  sweep(): Promise<void>;
}

export const archivedMeanwhile = (): CttmError =>
  new CttmError('unavailable', 'This part of the log was archived while it was being read. Try again.');

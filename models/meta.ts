import { plain } from './plain';

/** How far the fact collections have followed the log. */
export interface Checkpoint {
  /** Rises at each rebuild. Documents of another generation count for nothing. */
  generation: number;
  /** Every effect up to this position is in the collections. */
  revision: number;
  id: string;
  /** Of the facts at that position. */
  checksum: number;
  /** How many effects of the next entry are in them too, and the checksum after those. */
  written: number;
  writtenChecksum: number;
  /** Whether documents of an earlier generation may be left. */
  hasLeftovers: boolean;
}

/** The one document of its collection. */
export interface MetaDocument extends Checkpoint {
  _id: 'store';
  /** The oldest format that a process must know to open the store. */
  format: number;
  /** The format that the store was made in. None means 1. */
  startingFormat?: number;
  /** Counts the writes that are made only to be sure of the primary. */
  fences: number;
  /** Who is moving the checkpoint. This only spares the others the same work: nothing rests on it. */
  leasedBy: string;
  leasedUntil: number;
}

export const metaSchema = plain({
  _id: String,
  format: Number,
  startingFormat: Number,
  fences: Number,
  generation: Number,
  revision: Number,
  id: String,
  checksum: Number,
  written: Number,
  writtenChecksum: Number,
  hasLeftovers: Boolean,
  leasedBy: String,
  leasedUntil: Number,
});

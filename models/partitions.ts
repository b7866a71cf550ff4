import { plain } from './plain';

/** A fact again, once for each partition that it is in, so that one range of `_id` is all of a tenant. */
export const copySchema = plain({
  /** The partition, a tab, and the fact's id. */
  _id: String,
  generation: { type: Number, required: true },
  revision: { type: Number, required: true },
  deleted: Boolean,
  json: String,
});

/** The checksum of one partition, once `written` effects of the entry at `revision` are in it. */
export type ChecksumDocument = {
  _id: string;
  generation: number;
  revision: number;
  written: number;
  checksum?: number;
  /**
   * These are on the one document that repeats the checkpoint, whose `written` counts into the next
   * entry. It lies here so that it goes back with the checksums when they are restored.
   */
  id?: string;
  isRebuilding?: boolean;
};

export const checksumSchema = plain({
  _id: String,
  generation: { type: Number, required: true },
  revision: { type: Number, required: true },
  written: Number,
  checksum: Number,
  id: String,
  isRebuilding: Boolean,
});

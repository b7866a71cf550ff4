import type { Entry } from '../src/policy/facts/entries';
import { plain } from './plain';

/** An entry as stored: its effects as lines of JSON, or the number of parts that hold those lines. */
export type StoredEntry = Omit<Entry, 'effects'> & {
  effects?: string;
  parts?: number;
  /** What the ids of a snapshot's parts start with, since the last archived entry has its `id`. */
  partsId?: string;
};

/** One commit, of one or more consecutive entries. */
export interface LogDocument {
  /** The revision of its first entry, so that racing writers collide. */
  _id: number;
  /** The revision and the id of its last entry. */
  last: number;
  lastId: string;
  format: number;
  /** On the commit that holds an upgrade: the format of those after it. */
  nextFormat?: number;
  entries: StoredEntry[];
}

const entrySchema = plain({
  revision: Number,
  id: String,
  previous: String,
  at: Number,
  action: String,
  tenant: String,
  actor: String,
  keyId: String,
  tenants: [String],
  effects: String,
  parts: Number,
  partsId: String,
});

export const logSchema = plain({
  _id: Number,
  last: Number,
  lastId: String,
  format: Number,
  nextFormat: Number,
  entries: [entrySchema],
})
  .index({ last: 1 })
  .index({ 'entries.tenants': 1, _id: -1 });

import { Schema } from 'mongoose';
import { plain } from './plain';

/** The one document `head`, which lists the processes, or a notice that a sign-in has ended. */
export interface BulletinDocument {
  /** `head`, or a hash of the notice's key. */
  _id: string;
  /** Of the head. */
  epoch?: string;
  latest?: number;
  called?: number;
  members?: Record<string, { answered: number; maxStalenessMs: number }>;
  /** Of a notice. */
  serial?: number;
  text?: string;
  expiresAt?: Date;
}

export const bulletinSchema = plain({
  _id: String,
  epoch: String,
  latest: Number,
  called: Number,
  members: Schema.Types.Mixed,
  serial: Number,
  text: String,
  expiresAt: Date,
})
  .index({ serial: 1 })
  .index({ expiresAt: 1 }, { expireAfterSeconds: 0 });

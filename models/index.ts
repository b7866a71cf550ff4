import type { Schema } from 'mongoose';
import { type BulletinDocument, bulletinSchema } from './bulletin';
import { FACT_SCHEMAS, type FactCollection, type FactDocument } from './facts';
import { type LogDocument, logSchema } from './log';
import { type MetaDocument, metaSchema } from './meta';
import { type ChecksumDocument, checksumSchema, copySchema } from './partitions';
import { type PartDocument, partSchema } from './parts';
import { type RecordDocument, recordSchema } from './records';

/** What each collection holds, by its name without the prefix. */
export interface Documents extends Record<FactCollection, FactDocument> {
  log: LogDocument;
  parts: PartDocument;
  meta: MetaDocument;
  records: RecordDocument;
  bulletin: BulletinDocument;
  copies: FactDocument;
  checksums: ChecksumDocument;
}

/**
 * The store takes its fields and indexes from these. It compiles no model of them, since a model
 * would join the app's own and take on the app's plugins and settings.
 */
export const SCHEMAS: Record<keyof Documents, Schema> = {
  log: logSchema,
  parts: partSchema,
  meta: metaSchema,
  records: recordSchema,
  bulletin: bulletinSchema,
  copies: copySchema,
  checksums: checksumSchema,
  ...FACT_SCHEMAS,
};

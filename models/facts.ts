import { Schema, type SchemaDefinition } from 'mongoose';
import { plain } from './plain';

/** A fact as stored. A deleted one keeps only its id, its two numbers and `deleted`. */
export interface FactDocument {
  _id: string;
  generation: number;
  /** The revision that wrote it. A write applies only over an older one. */
  revision: number;
  deleted?: true;
  /** The whole fact, where BSON would not give it back exactly. */
  json?: string;
  [field: string]: unknown;
}

function factSchema(fields: SchemaDefinition, ...indexed: string[]): Schema {
  const schema = plain({
    _id: String,
    generation: { type: Number, required: true },
    revision: { type: Number, required: true },
    deleted: Boolean,
    json: String,
    ...fields,
  });
  // Sparse, so that the markers of deleted facts take no room in them.
  for (const field of indexed) schema.index({ [field]: 1 }, { sparse: true });
  return schema;
}

const names = { type: [String], default: undefined };
const name = { name: String, tenant: String };
const grant = { what: String, to: String, issuer: String, via: String, expiresAt: Number, byRule: Boolean };
const trust = { trustor: String, trustee: String, type: { type: String } };

export const FACT_SCHEMAS = {
  settings: factSchema({ trustTypes: names }),
  tenants: factSchema({ name: String, born: Number, requireConsent: Boolean, sponsor: String }, 'name'),
  retired: factSchema({ name: String }),
  users: factSchema({ ...name, born: Number, subject: String }, 'name', 'tenant'),
  roles: factSchema(name, 'name', 'tenant'),
  permissions: factSchema(name, 'name', 'tenant'),
  /** Grants of a role to a user. */
  memberships: factSchema(grant, 'to', 'what'),
  /** Every other grant. */
  grants: factSchema(grant, 'to', 'what', 'issuer'),
  trusts: factSchema({ ...trust, scope: names, expiresAt: Number, suspended: Boolean }, 'trustor', 'trustee'),
  answers: factSchema({ ...trust, answer: String }),
  keys: factSchema(
    { id: String, user: String, hash: String, label: String, roles: names, createdAt: Number, expiresAt: Number },
    'user',
  ),
  sso: factSchema({ tenant: String }),
  /** Every other kind of fact, as JSON, with the tenants that it belongs to. */
  facts: factSchema({ kind: String, parties: names }, 'parties'),
} satisfies Record<string, Schema>;

export type FactCollection = keyof typeof FACT_SCHEMAS;

import type { Schema } from 'mongoose';
import { FACT_SCHEMAS, type FactCollection, type FactDocument } from '../../../models/facts';
import {
  type Effect,
  type Fact,
  factIn,
  ID_SEPARATOR,
  idOf,
  isMembership,
  isName,
  partiesOf,
} from '../../policy/facts/facts';
import { tenantOf } from '../../policy/facts/names';
import { isIllFormed, keyOfId } from '../fact-keys';

/** The kinds of format 1 have collections of their own. Every later kind is in `facts`. */
const KINDS: Record<Exclude<FactCollection, 'facts'>, Fact['kind']> = {
  settings: 'settings',
  tenants: 'tenant',
  retired: 'retired',
  users: 'user',
  roles: 'role',
  permissions: 'permission',
  memberships: 'grant',
  grants: 'grant',
  trusts: 'trust',
  answers: 'answer',
  keys: 'key',
  sso: 'sso',
};

export const FACT_COLLECTIONS = Object.keys(FACT_SCHEMAS) as FactCollection[];

const COLLECTIONS = new Map(Object.entries(KINDS).map(([name, kind]) => [kind, name as FactCollection]));

export function collectionOf(fact: Fact): FactCollection {
  if (fact.kind === 'grant') return isMembership(fact) ? 'memberships' : 'grants';
  return COLLECTIONS.get(fact.kind) ?? 'facts';
}

export function documentIdOf(fact: Fact): string {
  return COLLECTIONS.has(fact.kind) ? idOf(fact) : keyOfId(idOf(fact));
}

/** The fields that a document has of its own, whatever its fact holds. */
const OWN_FIELDS = new Set(['_id', 'generation', 'revision', 'deleted', 'json']);

/** Whether BSON gives a value back exactly. */
function isPlain(value: unknown): boolean {
  if (typeof value === 'string') return !isIllFormed(value);
  return Array.isArray(value) ? value.every(isPlain) : typeof value !== 'object';
}

function hasColumn(fact: Fact, schema: Schema, field: string): boolean {
  return Object.hasOwn(schema.paths, field) && !OWN_FIELDS.has(field) && !(field === 'tenant' && isName(fact));
}

export function documentOf(effect: Effect, generation: number, revision: number): FactDocument {
  const fact = factIn(effect);
  const document: FactDocument = { _id: documentIdOf(fact), generation, revision };
  if (!effect.after) return { ...document, deleted: true };
  const collection = collectionOf(fact);
  if (collection === 'facts') {
    return { ...document, kind: fact.kind, parties: partiesOf(fact), json: JSON.stringify(fact) };
  }
  for (const [field, value] of Object.entries(fact)) {
    if (field === 'kind' || value === undefined) continue;
    if (hasColumn(fact, FACT_SCHEMAS[collection], field) && isPlain(value)) document[field] = value;
    else document.json ??= JSON.stringify(fact);
  }
  if (isName(fact)) document.tenant = tenantOf(fact.name);
  return document;
}

export interface Reader {
  /** Leaves out what the id says already, since decoding is most of the cost of opening. */
  projection: Record<string, 0>;
  factOf(document: FactDocument): Fact;
}

function withFields(fact: object, document: FactDocument): Fact {
  if (document.json !== undefined) return JSON.parse(document.json) as Fact;
  for (const field in document) {
    if (field !== '_id' && field !== 'revision') (fact as Record<string, unknown>)[field] = document[field];
  }
  return fact as Fact;
}

export function readerOf(collection: FactCollection): Reader {
  if (collection === 'facts') {
    return {
      projection: { generation: 0, kind: 0, parties: 0 },
      factOf: ({ json }) => JSON.parse(json as string) as Fact,
    };
  }
  const kind = KINDS[collection];
  if (kind === 'grant') {
    return {
      projection: { generation: 0, what: 0, to: 0, issuer: 0 },
      factOf(document) {
        const [, to, what, issuer] = document._id.split(ID_SEPARATOR);
        return withFields({ kind, what, to, issuer }, document);
      },
    };
  }
  if (kind === 'user' || kind === 'role' || kind === 'permission') {
    return { projection: { generation: 0, tenant: 0 }, factOf: (document) => withFields({ kind }, document) };
  }
  return { projection: { generation: 0 }, factOf: (document) => withFields({ kind }, document) };
}

import { FACT_SCHEMAS, type FactCollection, type FactDocument } from '../../../models/facts';
import { type Effect, type Fact, factIn, ID_SEPARATOR, idOf, isMembership, isName } from '../../policy/facts/facts';
import { tenantOf } from '../../policy/facts/names';

const KINDS: Record<FactCollection, Fact['kind']> = {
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

export const FACT_COLLECTIONS = Object.keys(KINDS) as FactCollection[];

export function collectionOf(fact: Fact): FactCollection {
  if (fact.kind === 'grant') return isMembership(fact) ? 'memberships' : 'grants';
  return FACT_COLLECTIONS.find((name) => KINDS[name] === fact.kind) as FactCollection;
}

/** Half a surrogate pair, which UTF-8 cannot hold. */
const isIllFormed = (value: unknown): boolean => typeof value === 'string' && /\p{Surrogate}/u.test(value);

export function documentOf(effect: Effect, generation: number, revision: number): FactDocument {
  const fact = factIn(effect);
  const document: FactDocument = { _id: idOf(fact), generation, revision };
  if (!effect.after) return { ...document, deleted: true };
  const schema = FACT_SCHEMAS[collectionOf(fact)];
  for (const [field, value] of Object.entries(fact)) {
    if (field === 'kind' || value === undefined) continue;
    const isKnown = Object.hasOwn(schema.paths, field);
    if (isKnown) document[field] = value;
    if (!isKnown || isIllFormed(value)) document.json ??= JSON.stringify(fact);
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

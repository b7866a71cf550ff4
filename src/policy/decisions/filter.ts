// The resources for which a user holds a permission, as a MongoDB query or as lists of ids for any database.
import { CttmError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { allOf, anyOf, type ConditionInputs, conditionOf, holdingOneOf, type Query } from '../conditions';
import { catalogIn } from '../facts/catalog';
import type { NameFact } from '../facts/facts';
import { fullName, kindOf, stemOf, tenantOf } from '../facts/names';
import { type ResourceType, tiesOf, typeOf } from '../facts/resource-types';
import type { View } from '../facts/view';
import { type Allowance, allowancesOf } from './allowances';
import { activeUser, type Question } from './holdings';
import { inputsFor, type Term } from './terms';

/** Where in one tenant a user holds a permission. */
export interface Reach {
  tenant: string;
  /** For every resource of the tenant. */
  all: boolean;
  /** Otherwise, by type, for these resources and all that lies in them. */
  ids: Record<string, string[]>;
  /** A condition on the resource may allow more. */
  conditional: boolean;
}

interface AtTenant {
  tenant: string;
  allowances: Allowance[];
  inputsOf(term: Term): ConditionInputs;
}

/** A permission that is about a type may come without a tenant, for all tenants. This gives its stem then. */
function permissionMeant(view: View, wanted: string): string | undefined {
  if (kindOf(wanted)) return kindOf(wanted) === 'permission' ? view.name(wanted)?.name : undefined;
  const stem = fullName('permission', wanted, '');
  return typeOf(view, stem) && stem;
}

function* atTenants(view: View, user: NameFact, meant: string, moment: Moment, question: Question): Work<AtTenant[]> {
  const found = yield* allowancesOf(view, user, meant, moment, question);
  return [...found.keys()].sort().map((tenant) => ({
    tenant,
    allowances: found.get(tenant) as Allowance[],
    inputsOf: (term) => inputsFor(view, term, user, moment.now, { owner: tenant, context: question.context }),
  }));
}

function lyingIn(type: ResourceType, ids: NonNullable<Allowance['ids']>): Query | boolean {
  return anyOf(tiesOf(type).map((tie) => holdingOneOf(tie.field, [...(ids.get(tie.type) ?? [])], tie.mayBeList)));
}

function isCatalogs(view: View, { on }: Term): boolean {
  if (on.kind !== 'grant') return on.kind === 'permission';
  return catalogIn(view)?.grantBetween(stemOf(on.what), stemOf(on.to))?.when === on.when;
}

/** With `maySkip`, a tenant's condition that has no filter counts as not met, instead of throwing. */
function* queryAt(view: View, at: AtTenant, type: ResourceType | undefined, maySkip: boolean): Work<Query | boolean> {
  const alternatives: (Query | boolean)[] = [];
  for (const { terms, ids } of at.allowances) {
    const queries = type && ids ? [lyingIn(type, ids)] : [];
    for (const term of terms) {
      try {
        queries.push(conditionOf(term.when).query(at.inputsOf(term)));
      } catch (error) {
        if (!maySkip || !(error instanceof CttmError) || isCatalogs(view, term)) throw error;
        queries.push(false);
      }
      yield;
    }
    alternatives.push(allOf(queries));
  }
  return anyOf(alternatives);
}

/** At least what it takes in BSON. */
function bytesOf(value: unknown): number {
  const AROUND_A_VALUE = 16;
  if (typeof value === 'string') return AROUND_A_VALUE + Buffer.byteLength(value);
  if (typeof value !== 'object' || value === null) return AROUND_A_VALUE;
  const parts: unknown[] = Array.isArray(value) ? value : Object.entries(value).flat();
  return parts.reduce((sum: number, part) => sum + bytesOf(part), AROUND_A_VALUE);
}

/** Leaves out the longest queries, until the rest fit into one. */
function thoseThatFit(queries: (Query | boolean)[]): (Query | boolean)[] {
  const sizes = new Map(queries.map((query) => [query, bytesOf(query)]));
  let total = 0;
  for (const [query, bytes] of [...sizes].sort((a, b) => a[1] - b[1])) {
    total += bytes;
    if (total > LIMITS.bytesOfOthersInFilter) sizes.delete(query);
  }
  return [...sizes.keys()];
}

/** All, none, or those that a query finds. */
export function* resourcesAllowed(
  view: View,
  name: string,
  wanted: string,
  moment: Moment,
  question: Question,
): Work<Query | boolean> {
  const [user, meant] = [activeUser(view, name), permissionMeant(view, wanted)];
  if (!user || meant === undefined) return false;
  const type = typeOf(view, meant);
  const wholeTenants: string[] = [];
  const alternatives: (Query | boolean)[] = [];
  const ofOthers: (Query | boolean)[] = [];
  for (const at of yield* atTenants(view, user, meant, moment, question)) {
    // Any tenant can make a user a member, so one that was not asked for by name must not spoil the whole query.
    const isOther = !tenantOf(meant) && at.tenant !== tenantOf(user.name);
    const query = yield* queryAt(view, at, type, isOther);
    if (!type) return query;
    if (query === true) wholeTenants.push(at.tenant);
    else (isOther ? ofOthers : alternatives).push(allOf([holdingOneOf(type.tenant, [at.tenant], false), query]));
  }
  if (!type) return false;
  return anyOf([holdingOneOf(type.tenant, wholeTenants, false), ...alternatives, ...thoseThatFit(ofOthers)]);
}

function reachAt({ tenant, allowances, inputsOf }: AtTenant): Reach | undefined {
  const plain = allowances.filter(({ terms }) => terms.length === 0);
  if (plain.some(({ ids }) => !ids)) return { tenant, all: true, ids: {}, conditional: false };
  const conditional = allowances.some(
    ({ terms }) => terms.length > 0 && terms.every((term) => conditionOf(term.when).mightBeTrue(inputsOf(term))),
  );
  const ids = Object.fromEntries([...(plain[0]?.ids ?? [])].map(([type, some]) => [type, [...some].sort()]));
  return plain.length > 0 || conditional ? { tenant, all: false, ids, conditional } : undefined;
}

/** It has no entry for a tenant in which nothing is allowed. */
export function* reachAllowed(
  view: View,
  name: string,
  wanted: string,
  moment: Moment,
  question: Question,
): Work<Reach[]> {
  const [user, meant] = [activeUser(view, name), permissionMeant(view, wanted)];
  if (!user || meant === undefined) return [];
  return (yield* atTenants(view, user, meant, moment, question)).flatMap((at) => reachAt(at) ?? []);
}

// The resources for which a user holds a permission, as a MongoDB query or as lists of ids for any database.
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { allOf, anyOf, type ConditionInputs, conditionOf, holdingOneOf, type Query } from '../conditions';
import type { NameFact } from '../facts/facts';
import { fullName, kindOf } from '../facts/names';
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

function* queryAt({ allowances, inputsOf }: AtTenant, type: ResourceType | undefined): Work<Query | boolean> {
  const alternatives: (Query | boolean)[] = [];
  for (const { terms, ids } of allowances) {
    const queries = type && ids ? [lyingIn(type, ids)] : [];
    for (const term of terms) {
      queries.push(conditionOf(term.when).query(inputsOf(term)));
      yield;
    }
    alternatives.push(allOf(queries));
  }
  return anyOf(alternatives);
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
  for (const at of yield* atTenants(view, user, meant, moment, question)) {
    const query = yield* queryAt(at, type);
    if (!type) return query;
    if (query === true) wholeTenants.push(at.tenant);
    else alternatives.push(allOf([holdingOneOf(type.tenant, [at.tenant], false), query]));
  }
  return type !== undefined && anyOf([holdingOneOf(type.tenant, wholeTenants, false), ...alternatives]);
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

import { ALWAYS } from '../decisions/chains';
import { indexOf } from '../facts/catalog';
import type { CatalogFact } from '../facts/facts';
import { BUILT_IN_STEMS, SIGILS } from '../facts/names';
import { ownConditionOf, type ResourceType, typeOf } from '../facts/resource-types';
import type { Facts } from '../facts/view';
import { type CatalogRoles, waysAcrossAnywhere } from './catalog-roles';
import { inSequence, NEVER, Reached, type Ways } from './reached';
import { Stems } from './stems';

/** Names a shared table: a role's number, and two flags. It stays the same for as long as the catalog's roles do. */
export type SharedKey = number;

/** The table has the permissions of all that the role inherits too. */
const WITH_FAMILY = 1;
/** It is for chains that started in another tenant. */
const CROSSED = 2;

export function sharedKeyOf(role: number, withFamily: boolean, hasCrossed: boolean): SharedKey {
  return (role << 2) | (withFamily ? WITH_FAMILY : 0) | (hasCrossed ? CROSSED : 0);
}

export const onceCrossed = (key: SharedKey): SharedKey => key | CROSSED;

const [ABSENT, HELD, CONDITIONAL] = [0, 1, 2];

interface SharedTable {
  /** By a permission's number. */
  marks: Uint8Array;
  /** Nothing if there are too many ways to some permission. */
  conditional: Map<number, Ways> | undefined;
}

/** What one release of the catalog grants to its roles. That is the same in every tenant, so each table serves them all. */
export class SharedTables {
  readonly permissions: Stems;
  /** By a permission's number, the type that it is about. */
  readonly types: (ResourceType | undefined)[] = [undefined];
  /** By a permission's number, whether it has a condition of its own. No shared table holds that. */
  readonly hasOwnCondition = [false];
  private readonly tables: (SharedTable | undefined)[];

  constructor(
    readonly fact: CatalogFact,
    readonly roles: CatalogRoles,
    facts: Facts,
  ) {
    this.permissions = new Stems(SIGILS.permission, [...BUILT_IN_STEMS, ...fact.names]);
    for (let number = 1; number <= this.permissions.count; number++) {
      const stem = this.permissions.stemOf(number);
      this.types.push(typeOf(facts, stem));
      this.hasOwnCondition.push(ownConditionOf(facts, stem) !== undefined);
    }
    this.tables = new Array<undefined>(sharedKeyOf(roles.stems.count + 1, false, false)).fill(undefined);
  }

  /** The ways from a role to a permission of the same tenant, or nothing if they are too many. Pass them through `inTenant`. */
  waysTo(key: SharedKey, permission: number): Ways | undefined {
    const table = (this.tables[key] ??= this.make(key));
    const mark = table.marks[permission];
    return mark === ABSENT ? NEVER : mark === HELD ? ALWAYS : table.conditional?.get(permission);
  }

  private make(key: SharedKey): SharedTable {
    const { roles, permissions } = this;
    const [role, withFamily, hasCrossed] = [key >> 2, (key & WITH_FAMILY) !== 0, (key & CROSSED) !== 0];
    const holders = withFamily ? roles.gather(role, hasCrossed) : new Map([[role, ALWAYS]]);
    const reached = new Reached();
    reached.hasTooManyWays = !holders;
    for (const [holder, toHolder] of holders ?? []) {
      const stated = indexOf(this.fact).grantsTo(roles.stems.stemOf(holder), 'permission');
      for (const grant of withFamily ? [...stated, ...roles.builtInGrantsTo(holder)] : stated) {
        reached.add(permissions.numberOf(grant.what), inSequence(toHolder, waysAcrossAnywhere(grant, hasCrossed)));
      }
    }
    const marks = new Uint8Array(permissions.count + 1).fill(reached.hasTooManyWays ? CONDITIONAL : ABSENT);
    const conditional = new Map<number, Ways>();
    for (const [permission, ways] of reached.ways) {
      marks[permission] = ways === ALWAYS ? HELD : CONDITIONAL;
      if (ways !== ALWAYS) conditional.set(permission, ways);
    }
    return { marks, conditional: reached.hasTooManyWays ? undefined : conditional };
  }
}

/** A condition of the catalog is written by, and for, the tenant whose names it is on. */
export function inTenant(ways: Ways, tenant: string): Ways {
  if (ways === ALWAYS || ways === NEVER) return ways;
  return ways.map((way) => way.map(({ when, on }) => ({ when, author: tenant, consumer: tenant, on })));
}

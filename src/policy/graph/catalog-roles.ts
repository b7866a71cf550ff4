import { entryOf } from '../../base/collections';
import { Moment } from '../../base/moment';
import { ALWAYS, waysAcross } from '../decisions/chains';
import { type Catalog, grantIn, indexOf, nameInTenant } from '../facts/catalog';
import type { CatalogFact, CatalogGrant } from '../facts/facts';
import { ImpliedView } from '../facts/implied';
import { ADMIN_PERMISSIONS, ADMIN_ROLE, BUILT_IN_STEMS, kindOf, SIGILS, stemOf } from '../facts/names';
import { Graph } from './graph';
import { PERMISSION, ROLE } from './nodes';
import { inSequence, NEVER, Reached, type Ways } from './reached';
import { Stems } from './stems';

/** A check waits while each of them is looked up in a tenant. */
const MOST_JUNIORS = 64;

const ADMIN_STEM = ADMIN_ROLE + SIGILS.role;
/** Every tenant stores these. They are the same everywhere, so a role that inherits `tenant.admin` can be shared too. */
const ADMIN_GRANTS: CatalogGrant[] = ADMIN_PERMISSIONS.map((right) => ({
  what: right + SIGILS.permission,
  to: ADMIN_STEM,
}));

/** Stands for whichever tenant the catalog's names are in. No real one can have this name. */
const ANY_TENANT = '(any)';
const NONE: readonly never[] = [];
const NO_FACTS = new ImpliedView(new Graph());
/** A grant of the catalog has no expiry. */
const ANY_TIME = new Moment(() => NaN);

/** How a grant of the catalog counts in any tenant, for a chain that has started there or has crossed into it. */
export function waysAcrossAnywhere(stated: CatalogGrant, hasCrossed: boolean): Ways {
  const grant = grantIn(NO_FACTS, ANY_TENANT, stated);
  const ways = grant && waysAcross(NO_FACTS, grant, hasCrossed ? '(another)' : ANY_TENANT, ANY_TIME);
  return typeof ways === 'object' ? ways : NEVER;
}

/** A role and all that it inherits, by number, with the ways to each. */
type Family = Map<number, Ways>;

const outlineOf = ({ names, grants }: CatalogFact): string =>
  JSON.stringify([
    names.filter((stem) => kindOf(stem) === 'role'),
    grants.filter(({ what }) => kindOf(what) === 'role'),
  ]);

/** The roles that a catalog speaks of, by number, and which inherits which. It knows no permission, so it outlives most releases. */
export class CatalogRoles {
  readonly stems: Stems;
  private readonly catalog: Catalog;
  private readonly outline: string;
  private readonly families = new Map<number, Family | undefined>();
  /** For each role, those whose family is known to hold it. */
  private readonly heads = new Map<number, number[]>();

  constructor(
    private readonly graph: Graph,
    fact: CatalogFact,
  ) {
    this.catalog = indexOf(fact);
    this.outline = outlineOf(fact);
    this.stems = new Stems(SIGILS.role, [...BUILT_IN_STEMS, ...fact.names]);
  }

  areThoseOf(fact: CatalogFact): boolean {
    return outlineOf(fact) === this.outline;
  }

  /** The number of a tenant's role, or 0 if the catalog's grants do not apply to it. */
  numberAt(id: number): number {
    const number = this.stems.numberOf(this.graph.nodes.nameOf(id));
    return number !== 0 && !this.isKeptAsOwn(id, number) ? number : 0;
  }

  inheritancesOf(number: number): readonly CatalogGrant[] {
    return this.catalog.grantsTo(this.stems.stemOf(number), 'role');
  }

  /** The grants of permissions that a role stores in a tenant which has not touched it. */
  builtInGrantsTo(number: number): readonly CatalogGrant[] {
    return this.stems.stemOf(number) === ADMIN_STEM ? ADMIN_GRANTS : NONE;
  }

  /** Nothing if one table cannot stand for it. */
  familyOf(number: number): Family | undefined {
    const known = this.families.get(number);
    if (known || this.families.has(number)) return known;
    const family = this.gather(number, false);
    this.families.set(number, family);
    for (const member of family?.keys() ?? []) entryOf(this.heads, member, () => []).push(number);
    return family;
  }

  /** The family, as far as it counts for a chain that has started in the tenant or has crossed into it. */
  gather(head: number, hasCrossed: boolean): Family | undefined {
    const family = new Reached();
    family.add(head, ALWAYS);
    const waiting = [head];
    for (const senior of waiting) {
      for (const stated of this.inheritancesOf(senior)) {
        if (family.ways.size > MOST_JUNIORS) return undefined;
        const junior = this.stems.numberOf(stated.what);
        const ways = inSequence(family.ways.get(senior)!, waysAcrossAnywhere(stated, hasCrossed));
        if (family.add(junior, ways)) waiting.push(junior);
      }
    }
    return family.hasTooManyWays ? undefined : family.ways;
  }

  /** Whether a tenant's role gives just what the catalog says: none of its family is granted more, or kept as the tenant's own. */
  isUntouched(id: number, number: number): boolean {
    const { nodes } = this.graph;
    const family = this.familyOf(number);
    if (!family) return false;
    for (const member of family.keys()) {
      const each = member === number ? id : nodes.idOf(this.stems.stemOf(member) + nodes.tenantNameOf(id));
      if (!this.hasOnlyBuiltInGrants(each, member) || this.isKeptAsOwn(each, member)) return false;
    }
    return true;
  }

  /** The stems of the roles that may have been found untouched with a look at this one. */
  headsOver(role: string): string[] {
    return (this.heads.get(this.stems.numberOf(role)) ?? []).map((number) => this.stems.stemOf(number));
  }

  /** The stems of the roles that inherit this one directly. */
  seniorsOf(role: string): string[] {
    const number = this.stems.numberOf(role);
    return number === 0 ? [] : this.catalog.grantsOf(this.stems.stemOf(number)).map(({ to }) => to);
  }

  private isKeptAsOwn(id: number, number: number): boolean {
    const { graph } = this;
    return graph.nodes.isStored(id) && !nameInTenant(graph, this.stems.stemOf(number), graph.nodes.tenantNameOf(id));
  }

  private hasOnlyBuiltInGrants(id: number, number: number): boolean {
    const { nodes, edges } = this.graph;
    const builtIn = this.builtInGrantsTo(number);
    let count = 0;
    for (let edge = edges.firstTo(id, PERMISSION); edge; edge = edges.nextTo(edge)) {
      count++;
      const stem = stemOf(nodes.nameOf(edges.what(edge)));
      if (!edges.isUnconditional(edge) || !builtIn.some(({ what }) => what === stem)) return false;
    }
    return count === builtIn.length && edges.firstTo(id, ROLE) === 0;
  }
}

import { entryOf } from '../../base/collections';
import type { Moment } from '../../base/moment';
import { ALWAYS, waysAcross } from '../decisions/chains';
import { grantIn } from '../facts/catalog';
import type { GrantFact } from '../facts/facts';
import { fold, tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import type { CatalogRoles } from './catalog-roles';
import type { Graph } from './graph';
import { PERMISSION, ROLE } from './nodes';
import { inSequence, NEVER, Reached, together, type Ways } from './reached';
import { type SharedKey, sharedKeyOf } from './shared-tables';

/** A step follows one grant that always counts. To judge any other takes about so many. */
export const STEPS_TO_JUDGE = 16;

/** A shared table that a role reaches in some tenant. */
export interface SharedPart {
  key: SharedKey;
  ways: Ways;
}

export const pairOf = (provider: string, consumer: string): string => `${provider}\t${consumer}`;

/** Walks the graph from one role, by ids and with no pause. It leaves the catalog's permissions to the shared tables. */
export class RoleWalk {
  steps = 0;
  readonly roles = new Reached();
  /** The pairs of tenants whose trusts it asked for, and the partitions that it lacked. */
  readonly restsOn: string[] = [];
  /** It stopped at a tenant that is not held. */
  isPartial = false;
  private readonly start: string;
  private readonly waiting: number[] = [];
  private sharedKeys: Map<number, SharedKey> | undefined;

  /** The role must be known, and its tenant held. */
  constructor(
    private readonly graph: Graph,
    private readonly view: View,
    private readonly catalog: CatalogRoles | undefined,
    readonly moment: Moment,
    role: number,
    private readonly mostSteps: number,
  ) {
    this.start = graph.nodes.tenantNameOf(role);
    this.arrive(role, ALWAYS);
  }

  get isOutOfSteps(): boolean {
    return this.steps > this.mostSteps;
  }

  /** Finds all roles that the first one inherits. Tells whether it could, which the other methods need. */
  findRoles(): boolean {
    const { edges } = this.graph;
    for (const role of this.waiting) {
      const toRole = this.roles.ways.get(role)!;
      for (let edge = edges.firstTo(role, ROLE); edge && !this.isOutOfSteps; edge = edges.nextTo(edge)) {
        this.arrive(edges.what(edge), this.along(toRole, edge));
      }
      if (this.catalog) this.followCatalog(this.catalog, role, toRole);
      if (this.isOutOfSteps) return false;
    }
    return !this.roles.hasTooManyWays;
  }

  /** The permissions that stored grants give. Nothing if they are more than `most`, or have too many ways, or steps run out. */
  findPermissions(most: number): Map<number, Ways> | undefined {
    const { edges } = this.graph;
    const permissions = new Reached();
    for (const [role, toRole] of this.roles.ways) {
      for (let edge = edges.firstTo(role, PERMISSION); edge; edge = edges.nextTo(edge)) {
        permissions.add(edges.what(edge), this.along(toRole, edge));
        if (this.isOutOfSteps || permissions.ways.size > most) return undefined;
      }
    }
    return permissions.hasTooManyWays ? undefined : permissions.ways;
  }

  /** The ways by stored grants to one permission, at a cost that does not depend on the others. */
  findPermission(permission: number): Ways | undefined {
    const { edges } = this.graph;
    let ways: Ways | undefined = NEVER;
    for (const [role, toRole] of permission === 0 ? [] : this.roles.ways) {
      for (const isTaken of [false, true]) {
        const edge = edges.idOf(permission, role, isTaken);
        if (edge) ways = together(ways, this.along(toRole, edge));
        if (!ways || this.isOutOfSteps) return undefined;
      }
    }
    return ways;
  }

  /** By tenant. */
  sharedParts(): Map<string, SharedPart[]> | undefined {
    if (!this.sharedKeys) return undefined;
    const parts = new Map<string, SharedPart[]>();
    for (const [role, key] of this.sharedKeys) {
      entryOf(parts, this.graph.nodes.tenantNameOf(role), () => []).push({ key, ways: this.roles.ways.get(role)! });
    }
    return parts;
  }

  private arrive(role: number, ways: Ways): void {
    if (!this.roles.add(role, ways)) return;
    this.graph.know(role);
    this.waiting.push(role);
  }

  private followCatalog(catalog: CatalogRoles, role: number, toRole: Ways): void {
    const { graph } = this;
    const number = catalog.numberAt(role);
    if (number === 0) return;
    const tenant = graph.nodes.tenantNameOf(role);
    const isUntouched = catalog.isUntouched(role, number);
    this.steps += STEPS_TO_JUDGE + 2 * (catalog.familyOf(number)?.size ?? 0);
    (this.sharedKeys ??= new Map()).set(role, sharedKeyOf(number, isUntouched, tenant !== this.start));
    for (const stated of isUntouched ? [] : catalog.inheritancesOf(number)) {
      if (this.isOutOfSteps) return;
      const grant = grantIn(graph, tenant, stated);
      if (grant) this.arrive(graph.idOfKnown(grant.what), this.judge(toRole, grant));
    }
  }

  /** The ways to what a stored grant gives. */
  private along(toHolder: Ways, edge: number): Ways {
    const { edges, nodes } = this.graph;
    this.steps += toHolder === ALWAYS ? 1 : STEPS_TO_JUDGE * toHolder.length;
    if (edges.isUnconditional(edge) && !nodes.isReserved(edges.what(edge))) return toHolder;
    return this.judge(toHolder, edges.factOf(edge));
  }

  private judge(toHolder: Ways, grant: GrantFact): Ways {
    const { view, start, restsOn } = this;
    this.steps += STEPS_TO_JUDGE * toHolder.length;
    if (grant.via) {
      const [provider, consumer] = [tenantOf(grant.what), tenantOf(grant.to)];
      if (view.gaps?.lacks(provider)) {
        this.isPartial = true;
        restsOn.push(fold(provider));
        return NEVER;
      }
      restsOn.push(pairOf(provider, consumer));
      if (consumer !== start) restsOn.push(pairOf(provider, start));
    }
    const across = waysAcross(view, grant, start, this.moment);
    return typeof across === 'string' ? NEVER : inSequence(toHolder, across);
  }
}

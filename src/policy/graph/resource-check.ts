import { ALWAYS } from '../decisions/chains';
import { placesOf, suits } from '../decisions/on-resources';
import { catalogIn, grantIn } from '../facts/catalog';
import type { GrantFact } from '../facts/facts';
import { onResource, stemOf, tenantOf, wholeOf } from '../facts/names';
import type { ResourceType } from '../facts/resource-types';
import { isLetIn } from '../facts/trusts';
import { grantsBetween, type View } from '../facts/view';
import type { Graph } from './graph';
import { ROLE } from './nodes';
import type { Ways } from './reached';
import type { RoleReach } from './role-reach';
import { STEPS_TO_JUDGE } from './role-walk';
import { inTenant, onceCrossed } from './shared-tables';
import type { Wanted } from './wanted';

/** A fraction of a millisecond. What takes more is left to a walk, which can pause. */
const MOST_STEPS = 2_000;
const STEPS_TO_LOOK_UP = 4;

/** Undefined where it cannot tell. */
export type Verdict = boolean | undefined;

/** One user's question about one permission. */
export interface Asking {
  holder: number;
  wanted: Wanted;
  isMet(ways: Ways): boolean;
  counts(grant: GrantFact, start: string): boolean;
  /** Whether a whole role gives the permission to its own members. */
  leadsFrom(role: number): Verdict;
}

/**
 * Answers one question as `reachesOnResource` does. It looks up the few names that the resource could be held under, so
 * it costs the same however many others the user holds. It keeps nothing, so no change can outdate it.
 */
export class ResourceCheck {
  private steps = 0;
  private isUnsure = false;

  /** The tenants of the user and of the permission must be held. */
  constructor(
    private readonly graph: Graph,
    private readonly view: View,
    private readonly reach: RoleReach,
    private readonly asking: Asking,
  ) {}

  allows(type: ResourceType, resource: unknown): Verdict {
    const roles = this.grantedRolesOn(type, resource);
    if (roles.length > 0 && (this.isHeldDirectly(roles) || this.isHeldByRole(roles))) return true;
    return this.isUnsure ? undefined : false;
  }

  /** The roles on the resource, or on what it lies in, that anybody is granted. */
  private grantedRolesOn(type: ResourceType, resource: unknown): number[] {
    const { nodes, edges } = this.graph;
    const wholeRoles = edges.rolesOnResourcesAt(this.asking.wanted.owner);
    const roles: number[] = [];
    if (!wholeRoles) return roles;
    for (const place of placesOf(type, resource)) {
      for (const whole of wholeRoles.keys()) {
        if (!this.spend(STEPS_TO_LOOK_UP)) return roles;
        const role = nodes.idOf(onResource(whole, place));
        if (role !== 0) roles.push(role);
      }
    }
    return roles;
  }

  private isHeldDirectly(roles: number[]): boolean {
    return this.isGivenTo(this.asking.holder, roles, this.asking.wanted.owner);
  }

  private isHeldByRole(all: number[]): boolean {
    const { graph, view } = this;
    const { nodes, edges } = graph;
    const { holder, wanted } = this.asking;
    const roles = all.filter((role) => edges.firstOf(role, ROLE) !== 0);
    if (roles.length === 0) return false;
    const leadsFrom = (first: number, start: string): boolean =>
      this.reachesOne(first, start, (role) => this.isGivenTo(role, roles, start));

    for (let edge = edges.firstTo(holder, ROLE); edge && this.spend(STEPS_TO_LOOK_UP); edge = edges.nextTo(edge)) {
      const start = tenantOf(nodes.nameOf(edges.what(edge)));
      if (view.gaps?.lacks(start)) this.isUnsure ||= isLetIn(view, start, wanted.owner);
      else if (leadsFrom(edges.what(edge), start) && this.counts(edge, start)) return true;
    }
    const everyone = graph.everyoneOf(holder);
    return everyone !== 0 && leadsFrom(everyone, nodes.tenantNameOf(everyone));
  }

  /** Whether a user or a whole role is granted one of some roles on a resource, and that gives the permission. */
  private isGivenTo(holder: number, roles: number[], start: string): boolean {
    const { edges } = this.graph;
    for (const role of roles) {
      if (!this.spend(1)) return false;
      const [given, taken] = [edges.idOf(role, holder, false), edges.idOf(role, holder, true)];
      if ((given | taken) === 0 || !this.gives(role, start)) continue;
      if ((given !== 0 && this.counts(given, start)) || (taken !== 0 && this.counts(taken, start))) return true;
    }
    return false;
  }

  /** The second stretch of a chain: from the whole role to the permission, inside their tenant. */
  private gives(role: number, start: string): boolean {
    const { graph, view, asking } = this;
    const { wanted } = asking;
    const name = graph.nodes.nameOf(role);
    const whole = this.spend(STEPS_TO_JUDGE) && suits(view, wanted.name, name) && this.idOfRole(wholeOf(name));
    if (!whole) return false;
    if (start === wanted.owner) return this.isSure(asking.leadsFrom(whole));

    // A role's own table is for chains that start in its tenant. Those that have crossed into it get less.
    const key = wanted.number === 0 ? 0 : this.reach.sharedKeyAt(whole);
    if (key !== 0) {
      const ways = wanted.shared!.waysTo(onceCrossed(key), wanted.number);
      return this.isSure(ways && (ways === ALWAYS || asking.isMet(inTenant(ways, wanted.owner))));
    }
    const permission = view.name(wanted.name)?.name;
    if (permission === undefined || asking.leadsFrom(whole) === false) return false;
    const isGranted = (each: number): boolean =>
      grantsBetween(view, permission, graph.nodes.nameOf(each)).some((grant) => asking.counts(grant, start));
    return this.reachesOne(whole, start, isGranted, wanted.owner);
  }

  /** Whether a role, or one that it inherits by links that count, passes a test. With `inside`, only that tenant's do. */
  private reachesOne(first: number, start: string, test: (role: number) => boolean, inside?: string): boolean {
    const { graph, view } = this;
    const { nodes, edges } = graph;
    if (test(first)) return true;
    const reached = new Set([first]);
    for (const role of reached) {
      if (!this.spend(STEPS_TO_JUDGE)) return false;
      if (role !== first && test(role)) return true;
      for (let edge = edges.firstTo(role, ROLE); edge && this.spend(1); edge = edges.nextTo(edge)) {
        const junior = nodes.nameOf(edges.what(edge));
        if (inside !== undefined && tenantOf(junior) !== inside) continue;
        if (view.gaps?.lacks(junior)) this.isUnsure = true;
        else if (this.counts(edge, start)) reached.add(edges.what(edge));
      }
      const name = nodes.nameOf(role);
      for (const stated of catalogIn(graph)?.grantsTo(stemOf(name), 'role') ?? []) {
        if (!this.spend(STEPS_TO_JUDGE)) return false;
        const grant = grantIn(graph, tenantOf(name), stated);
        if (grant && this.asking.counts(grant, start)) reached.add(graph.idOfKnown(grant.what));
      }
    }
    return false;
  }

  private counts(edge: number, start: string): boolean {
    const { nodes, edges } = this.graph;
    if (edges.isUnconditional(edge) && !nodes.isReserved(edges.what(edge))) return true;
    return this.spend(STEPS_TO_JUDGE) && this.asking.counts(edges.factOf(edge), start);
  }

  /** 0 if there is no such role. One of the catalog may have had no id so far. */
  private idOfRole(name: string): number {
    const id = this.graph.nodes.idOf(name);
    if (this.graph.nodes.isKnown(id)) return id;
    const role = this.view.name(name);
    return role ? this.graph.idOfKnown(role.name) : 0;
  }

  private isSure(verdict: Verdict): boolean {
    this.isUnsure ||= verdict === undefined;
    return verdict === true;
  }

  /** Tells whether there were so many steps left. */
  private spend(steps: number): boolean {
    this.steps += steps;
    this.reach.walked += steps;
    return this.isSure(this.steps <= MOST_STEPS || undefined);
  }
}

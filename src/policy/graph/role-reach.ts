import { Moment } from '../../base/moment';
import { ALWAYS } from '../decisions/chains';
import { isEveryone, tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import { CatalogRoles } from './catalog-roles';
import { Detours } from './detours';
import type { Graph } from './graph';
import { ROLE } from './nodes';
import { inSequence, NEVER, together, type Ways } from './reached';
import { OWN, PARTIAL, PASSED, RoleTables, SHARED, TABLELESS, TIMED, WITH_PARTS } from './role-tables';
import { pairOf, RoleWalk, type SharedPart } from './role-walk';
import { inTenant, type SharedKey, sharedKeyOf, SharedTables } from './shared-tables';
import type { Wanted } from './wanted';
import { sameJson } from '../../base/values';

/** No walk is longer. Some milliseconds. */
export const MOST_STEPS = 40_000;
/** Tables up to this size have half as much room again, so that a tenant with large ones cannot crowd them out. */
const SMALL_TABLE_BYTES = 1_024;
const LEAST_BYTES_FOR_AN_ID = 6;

/**
 * For each role, the permissions that its members get. A role of the catalog that its tenant has not touched uses a
 * shared table. Any other gets a table of what stored grants give, and points to the shared tables that it reaches.
 * Whoever changes the graph must first call the `forget` methods, and a role must be known for as long as it has flags here.
 */
export class RoleReach {
  /** How many steps have been walked, ever. */
  walked = 0;
  /** Is another once a role has lost its shared table, or `tenant.everyone` may have begun to count. Never 0. */
  sharedEpoch = 1;
  private readonly kept = new RoleTables();
  private readonly detours: Detours;
  private sharedTables: SharedTables | undefined;
  private stepsForWantOfRoom = 0;

  constructor(
    private readonly graph: Graph,
    private readonly view: View,
    private readonly clock: () => number,
    private readonly roomBytes: () => number,
  ) {
    this.detours = new Detours(graph.nodes, view);
  }

  get bytes(): number {
    return this.kept.bytes;
  }

  /** Those of the catalog that the graph has now. */
  get shared(): SharedTables | undefined {
    if (this.sharedTables?.fact !== this.graph.catalog()) this.followRelease();
    return this.sharedTables;
  }

  /** The ways from a role to a permission. Nothing if the role has no table for this instant that can tell. */
  waysTo(role: number, wanted: Wanted): Ways | undefined {
    const { kept } = this;
    const flags = kept.flagsOf(role);
    if (flags & SHARED) return this.sharedWaysTo(role, wanted);
    if (flags === (OWN | PASSED)) return kept.waysTo(role, wanted.id);
    if (!this.hasTable(role)) return undefined;
    const parts = flags & WITH_PARTS && wanted.number !== 0 ? kept.partsOf(role) : undefined;
    return this.complete(role, wanted, kept.waysTo(role, wanted.id), parts, (flags & PARTIAL) !== 0);
  }

  /** Whether a role has a table that only a change can outdate. */
  isLasting(role: number): boolean {
    const flags = this.kept.flagsOf(role);
    return (flags & (OWN | SHARED)) !== 0 && !(flags & TIMED);
  }

  /** The key of the shared table that is all that a role gives, or 0. The role must exist, and its tenant be held. */
  sharedKeyAt(role: number): SharedKey {
    const { kept } = this;
    const catalog = this.shared?.roles;
    const flags = kept.flagsOf(role);
    if (flags & SHARED) return kept.valueOf(role);
    if (!catalog || flags & (OWN | TABLELESS)) return 0;
    const number = catalog.numberAt(role);
    if (number === 0) return 0;
    this.graph.know(role);
    if (!catalog.isUntouched(role, number)) return 0;
    this.walked += catalog.familyOf(number)!.size;
    kept.keepShared(role, sharedKeyOf(number, true, false));
    return kept.valueOf(role);
  }

  /** As `waysTo`, but it may walk so many steps, and keeps a table if it can. The role's tenant must be held. */
  workOut(role: number, wanted: Wanted, mostSteps: number): Ways | undefined {
    const walk = this.makeTable(role, mostSteps);
    if (!walk) return this.waysTo(role, wanted);
    const before = walk.steps;
    const own = walk.findPermission(wanted.id);
    this.walked += walk.steps - before;
    this.stepsForWantOfRoom += walk.steps + walk.roles.ways.size;
    return this.complete(role, wanted, own, wanted.number === 0 ? undefined : walk.sharedParts(), walk.isPartial);
  }

  /** Makes a role's table, if it has none and so many steps will do. If the table is too large, it gives a walk to ask instead. */
  makeTable(role: number, mostSteps: number): RoleWalk | undefined {
    const { kept, graph } = this;
    const catalog = this.shared?.roles;
    if (this.hasTable(role) || (!(kept.flagsOf(role) & OWN) && kept.valueOf(role) >= mostSteps)) return undefined;
    if (this.sharedKeyAt(role) !== 0) return undefined;

    graph.know(role);
    this.clearIfClogged();
    const wasTableless = (kept.flagsOf(role) & TABLELESS) !== 0;
    const walk = new RoleWalk(graph, this.view, catalog, new Moment(this.clock), role, mostSteps);
    const hasRoles = walk.findRoles();
    const isKept = hasRoles && !wasTableless && this.keepTable(role, walk);
    this.walked += walk.steps;
    if (isKept) return undefined;
    if (!hasRoles || (walk.isOutOfSteps && mostSteps < MOST_STEPS)) {
      kept.keepNoTable(role, wasTableless, mostSteps);
      return undefined;
    }
    if (wasTableless) return walk;
    kept.keepNoTable(role, true, 0);
    return this.makeTable(role, mostSteps);
  }

  /** Some of the roles that have lost their tables since this was last called. */
  takeLatelyDropped(): Set<number> {
    return new Set(this.kept.latelyDropped.splice(0));
  }

  /** For a role that comes, goes, or is granted more or less. Drops its table and those that were worked out through it. */
  forgetRole(role: string): void {
    const heads = this.shared?.roles.headsOver(role) ?? [];
    const seniors = this.shared?.roles.seniorsOf(role) ?? [];
    if (isEveryone(role)) this.sharedEpoch++;
    this.forget(this.graph.nodes.idOf(role));
    for (const stem of [...heads, ...seniors]) this.forget(this.graph.nodes.idOf(stem + tenantOf(role)));
  }

  forget(changed: number): void {
    const { edges, nodes } = this.graph;
    const catalog = this.shared?.roles;
    const waiting = [changed];
    for (let role = waiting.pop(); role !== undefined; role = waiting.pop()) {
      if (!(this.kept.flagsOf(role) & PASSED)) continue;
      if (this.kept.flagsOf(role) & SHARED) this.sharedEpoch++;
      this.kept.drop(role);
      for (let edge = edges.firstOf(role, ROLE); edge; edge = edges.nextOf(edge)) waiting.push(edges.to(edge));
      for (const stem of catalog?.seniorsOf(nodes.nameOf(role)) ?? []) {
        waiting.push(nodes.idOf(stem + nodes.tenantNameOf(role)));
      }
    }
  }

  /** A trust that no walk has asked for drops nothing, so a stranger cannot slow a tenant by stating one. */
  forgetBetween(provider: string, consumer: string): void {
    this.detours.forget(provider);
    this.detours.forget(consumer);
    this.kept.dropDependents(pairOf(provider, consumer));
  }

  /** For a partition that has been loaded. */
  forgetLackOf(partition: string): void {
    this.kept.dropDependents(partition);
  }

  /** For a tenant whose trusts will no longer be heard of, and whose number may go to another. */
  forgetDetoursOf(tenant: string): void {
    this.detours.forget(tenant);
  }

  forgetAll(): void {
    this.kept.dropAll();
    this.stepsForWantOfRoom = 0;
    this.sharedEpoch++;
  }

  private hasTable(role: number): boolean {
    const flags = this.kept.flagsOf(role);
    return flags & TIMED ? this.kept.holdsAt(role, this.clock()) : (flags & (OWN | SHARED)) !== 0;
  }

  private sharedWaysTo(role: number, wanted: Wanted): Ways | undefined {
    const ways = wanted.number === 0 ? NEVER : wanted.shared!.waysTo(this.kept.valueOf(role), wanted.number);
    if (ways === NEVER) return NEVER;
    const tenant = this.graph.nodes.tenantNameOf(role);
    return wanted.isOwnedBy(tenant) ? ways && inTenant(ways, tenant) : NEVER;
  }

  /** Adds the ways by shared tables to those by stored grants. */
  private complete(
    role: number,
    wanted: Wanted,
    own: Ways | undefined,
    parts: Map<string, SharedPart[]> | undefined,
    isPartial: boolean,
  ): Ways | undefined {
    let ways = own;
    for (const part of ways === ALWAYS ? [] : (parts?.get(wanted.owner) ?? [])) {
      const shared = wanted.shared!.waysTo(part.key, wanted.number);
      ways = ways && shared && together(ways, inSequence(part.ways, inTenant(shared, wanted.owner)));
    }
    return isPartial && ways !== ALWAYS && this.detours.mayExist(role, wanted) ? undefined : ways;
  }

  private keepTable(role: number, walk: RoleWalk): boolean {
    const room = this.roomBytes();
    const left = room - this.kept.bytes;
    const mostBytes = Math.max(left, Math.min(SMALL_TABLE_BYTES, left + room / 2));
    const permissions = walk.findPermissions(mostBytes / LEAST_BYTES_FOR_AN_ID);
    return permissions !== undefined && this.kept.keepOwn(role, walk, permissions, mostBytes);
  }

  /**
   * The tables that came first may no longer be those in use. So all make way, but only once the walks for want of room
   * have cost more than filling the room again will. They also go if much of the room lies idle between them.
   */
  private clearIfClogged(): void {
    const room = this.roomBytes();
    const isStale = this.kept.bytes > room / 2 && this.stepsForWantOfRoom > room / LEAST_BYTES_FOR_AN_ID;
    if (isStale || this.kept.idleBytes > room / 3) this.forgetAll();
  }

  /** No table but the shared ones holds a permission that the catalog grants, so the others go only if its roles have changed. */
  private followRelease(): void {
    const fact = this.graph.catalog();
    const known = this.sharedTables?.roles;
    const roles = fact && known?.areThoseOf(fact) ? known : undefined;
    // A walk that judges a grant takes its permission's own condition along.
    if (!roles || !sameJson(fact?.conditions, this.sharedTables?.fact.conditions)) this.forgetAll();
    if (fact?.grants.some(({ to }) => isEveryone(to))) this.sharedEpoch++;
    this.sharedTables = fact && new SharedTables(fact, roles ?? new CatalogRoles(this.graph, fact), this.graph);
  }
}

import { entryOf } from '../../base/collections';
import { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { ALWAYS, reachOf, type Way } from '../decisions/chains';
import { allLinks, type Links } from '../decisions/links';
import { noting, unconditionally } from '../decisions/terms';
import { waysFrom } from '../decisions/ways';
import { catalogIn } from '../facts/catalog';
import { fold, stemOf, tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import { withRoom } from './arrays';
import { Detours } from './detours';
import type { Graph } from './graph';
import { ROLE } from './nodes';
import { Tables } from './tables';

// Each role is two integers: its table of permissions, and its flags.
const [TABLE, FLAGS, WIDTH] = [0, 1, 2];
const KNOWN = 1;
/** The table holds only for a span of time. */
const TIMED = 2;
/** Some known table was worked out by way of this role. */
const PASSED = 4;
/** It reaches too much for a table to be made while a check waits. */
const TOO_WIDE = 8;

/** Its walk stopped at a tenant that is not held. */
const PARTIAL = 16;

const MOST_WAYS = 16;
/** Of permissions that tables hold under conditions. They are objects, which the arena does not count. */
const MOST_CONDITIONAL = 500_000;
const NEVER: readonly Way[] = [];

interface Walked {
  reached: Iterable<string>;
  /** None if the walk met no condition. */
  ways?: Map<string, Way[]>;
}

/** For each role, the permissions that its members get: worked out once, and dropped when a change touches it. */
export class RoleReach {
  /** How many steps have been taken for tables, ever. */
  walked = 0;
  private roles: Int32Array = new Int32Array(0);
  private readonly tables = new Tables();
  private readonly spans = new Map<number, { from: number; until: number }>();
  private readonly conditional = new Map<number, Map<number, readonly Way[]>>();
  private conditionalCount = 0;
  private readonly detours: Detours;
  /** By provider and consumer, the roles whose walk asked for a trust between the two. By tenant, those that lacked it. */
  private readonly dependents = new Map<string, Set<number>>();

  constructor(
    private readonly graph: Graph,
    private readonly view: View,
    private readonly clock: () => number,
  ) {
    this.detours = new Detours(graph.nodes, view);
  }

  get hasRoom(): boolean {
    return this.tables.fullness < 0.5 && this.conditionalCount < MOST_CONDITIONAL / 2;
  }

  /** The ways from a role to a permission. Nothing if the role has no table for this instant that can tell. */
  waysTo(role: number, permission: number): readonly Way[] | undefined {
    const flags = this.flagsOf(role);
    if ((flags & (KNOWN | TIMED)) !== KNOWN && !this.isCurrent(role)) return undefined;
    const found = this.tables.find(this.roles[role * WIDTH + TABLE]!, permission);
    if (flags & PARTIAL && found <= 0 && this.detours.mayExist(role, permission)) return undefined;
    return found === 0 ? NEVER : found > 0 ? ALWAYS : this.conditional.get(role)?.get(permission);
  }

  /** Whether a role has a table that only a change can outdate. */
  isLasting(role: number): boolean {
    return (this.flagsOf(role) & (KNOWN | TIMED)) === KNOWN;
  }

  /** Works out a role's table for this instant, if that takes few enough steps. No change may come between them. */
  *refresh(role: number, mostSteps: number): Work<void> {
    const flags = this.flagsOf(role);
    if (flags & TOO_WIDE || (flags & (KNOWN | TIMED)) === KNOWN || this.isCurrent(role)) return;
    const name = this.graph.nodes.nameOf(role);
    const moment = new Moment(this.clock);
    const [pairs, lacking] = [new Set<string>(), new Set<string>()];
    const walk = this.walk(name, moment, pairs, lacking);
    let step = walk.next();
    for (let steps = 0; !step.done && steps < mostSteps; steps++) {
      yield;
      this.walked++;
      step = walk.next();
    }

    if (this.tables.fullness > 1 || this.conditionalCount > MOST_CONDITIONAL) this.forgetAll();
    this.dropTable(role);
    this.addFlags(this.graph.idOfKnown(name), PASSED);
    if (!step.done || !step.value) return this.addFlags(role, TOO_WIDE);
    this.keep(role, step.value);
    if (lacking.size > 0) this.addFlags(role, PARTIAL);
    for (const key of [...pairs, ...lacking]) entryOf(this.dependents, key, () => new Set()).add(role);
    if (moment.from === -Infinity && moment.until === Infinity) return;
    this.spans.set(role, { from: moment.from, until: moment.until });
    this.addFlags(role, TIMED);
  }

  /** Drops the tables of a role and of the seniors that were worked out through it. */
  forget(changed: number): void {
    const { edges } = this.graph;
    const waiting = [changed];
    for (let role = waiting.pop(); role !== undefined; role = waiting.pop()) {
      if (!(this.flagsOf(role) & PASSED)) continue;
      this.dropTable(role);
      this.roles[role * WIDTH + FLAGS] = 0;
      for (let edge = edges.firstOf(role, ROLE); edge; edge = edges.nextOf(edge)) waiting.push(edges.to(edge));
      waiting.push(...this.seniorsByCatalog(this.graph.nodes.nameOf(role)));
    }
  }

  /** For a role that comes or goes, and so stands in the catalog's way or ceases to. */
  forgetAround(role: string): void {
    for (const id of [this.graph.nodes.idOf(role), ...this.seniorsByCatalog(role)]) this.forget(id);
  }

  /** A trust that no walk has asked for drops nothing, so a stranger cannot slow a tenant by stating one. */
  forgetBetween(provider: string, consumer: string): void {
    this.detours.forget();
    this.forgetDependents(`${provider}\t${consumer}`);
  }

  /** Takes a pair of tenants, or the partition of one that has been loaded. */
  forgetDependents(key: string): void {
    for (const role of this.dependents.get(key) ?? []) this.dropTable(role);
    this.dependents.delete(key);
  }

  forgetAll(): void {
    this.roles.fill(0);
    this.tables.dropAll();
    this.detours.forget();
    for (const byRole of [this.spans, this.conditional, this.dependents]) byRole.clear();
    this.conditionalCount = 0;
  }

  private *walk(role: string, moment: Moment, pairs: Set<string>, lacking: Set<string>): Work<Walked | undefined> {
    const start = tenantOf(role);
    const [all, { gaps }] = [allLinks(this.view), this.view];
    const links: Links = function* (name) {
      for (const grant of all(name)) {
        if (grant.via) for (const end of [tenantOf(name), start]) pairs.add(`${tenantOf(grant.what)}\t${end}`);
        if (grant.via && gaps?.lacks(grant.what)) lacking.add(fold(tenantOf(grant.what)));
        else yield grant;
      }
    };
    let hasConditions = false;
    const plainly = noting(unconditionally(moment), () => (hasConditions = true));
    const reached = yield* reachOf(this.view, links, [role], start, plainly);
    if (!hasConditions) return { reached };
    const ways = yield* waysFrom(this.view, links, role, moment, { most: MOST_WAYS });
    return ways && { reached: ways.keys(), ways };
  }

  private keep(role: number, { reached, ways }: Walked): void {
    const permissions: number[] = [];
    for (const name of reached) {
      const id = this.graph.idOfKnown(name);
      const toName = ways?.get(name) ?? ALWAYS;
      if (this.graph.nodes.kindOf(id) === ROLE) this.addFlags(id, PASSED);
      else if (toName[0]?.length === 0) permissions.push(id);
      else {
        permissions.push(-id);
        entryOf(this.conditional, role, () => new Map()).set(id, toName);
        this.conditionalCount++;
      }
    }
    this.addFlags(role, KNOWN);
    this.roles[role * WIDTH + TABLE] = this.tables.make(permissions);
  }

  private seniorsByCatalog(role: string): number[] {
    const grants = catalogIn(this.graph)?.grantsOf(stemOf(role)) ?? [];
    return grants.map(({ to }) => this.graph.nodes.idOf(to + tenantOf(role)));
  }

  private isCurrent(role: number): boolean {
    const span = this.spans.get(role);
    if (!span) return false;
    const now = this.clock();
    return now >= span.from && now < span.until;
  }

  private flagsOf(role: number): number {
    const at = role * WIDTH + FLAGS;
    return at < this.roles.length ? this.roles[at]! : 0;
  }

  private addFlags(role: number, flags: number): void {
    this.roles = withRoom(this.roles, (role + 1) * WIDTH);
    this.roles[role * WIDTH + FLAGS]! |= flags;
  }

  private dropTable(role: number): void {
    const flags = this.flagsOf(role);
    if (!(flags & KNOWN)) return;
    this.tables.drop(this.roles[role * WIDTH + TABLE]!);
    this.roles[role * WIDTH + FLAGS] = flags & PASSED;
    this.spans.delete(role);
    this.conditionalCount -= this.conditional.get(role)?.size ?? 0;
    this.conditional.delete(role);
  }
}

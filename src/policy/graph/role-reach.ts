import { reachOf } from '../decisions/chains';
import { Moment } from '../../base/moment';
import { tenantOf } from '../facts/names';
import { finish } from '../../base/work';
import { scatter, withRoom } from './arrays';
import type { Graph } from './graph';
import { ROLE } from './nodes';

// Each role is two integers: where its table of permissions starts in the arena, and its flags.
const [START, FLAGS, WIDTH] = [0, 1, 2];
/** The table has 2 to this power slots. */
const SIZE_BITS = 31;
const KNOWN = 32;
/** The table holds only for a span of time. */
const TIMED = 64;
/** Some known table was worked out by way of this role. */
const PASSED = 128;

/** 128 MB. Past it all tables are dropped, and worked out again as they are needed. */
const ARENA_LIMIT = 2 ** 25;

/** For each role, the permissions that its members get: worked out once, and dropped when a change touches it. */
export class RoleReach {
  /** How many names have been walked for tables, ever. */
  walked = 0;
  private roles: Int32Array = new Int32Array(0);
  private arena: Int32Array = new Int32Array(0);
  private used = 0;
  private freed: number[][] = [];
  private readonly spans = new Map<number, { from: number; until: number }>();

  constructor(
    private readonly graph: Graph,
    private readonly clock: () => number,
  ) {}

  get hasRoom(): boolean {
    return this.used < ARENA_LIMIT / 2;
  }

  includes(role: number, permission: number): boolean {
    if ((this.flagsOf(role) & (KNOWN | TIMED)) !== KNOWN && !this.isCurrent(role)) this.refresh(role);
    const { arena, roles } = this;
    const start = roles[role * WIDTH + START]!;
    const mask = (1 << (roles[role * WIDTH + FLAGS]! & SIZE_BITS)) - 1;
    for (let slot = scatter(permission) & mask; ; slot = (slot + 1) & mask) {
      const found = arena[start + slot];
      if (found === permission) return true;
      if (found === 0) return false;
    }
  }

  /** Works out a role's table for this instant. */
  refresh(role: number): void {
    const moment = new Moment(this.clock);
    if (this.flagsOf(role) & KNOWN) this.dropTable(role);
    if (this.used > ARENA_LIMIT) this.forgetAll();

    const { nodes } = this.graph;
    const name = nodes.nameOf(role);
    const permissions: number[] = [];
    for (const reached of finish(reachOf(this.graph, [name], tenantOf(name), moment))) {
      const id = nodes.idOf(reached);
      this.walked++;
      if (nodes.kindOf(id) === ROLE) this.addFlags(id, PASSED);
      else permissions.push(id);
    }
    this.makeTable(role, permissions);
    if (moment.from !== -Infinity || moment.until !== Infinity) {
      this.spans.set(role, { from: moment.from, until: moment.until });
      this.addFlags(role, TIMED);
    }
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
    }
  }

  forgetAll(): void {
    this.roles.fill(0);
    this.used = 0;
    this.freed = [];
    this.spans.clear();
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

  private makeTable(role: number, permissions: number[]): void {
    // At least a third of the slots stay empty, which keeps searches short and ends each of them.
    const power = Math.ceil(Math.log2(1.5 * permissions.length + 1));
    const size = 1 << power;
    let start = this.freed[power]?.pop();
    if (start === undefined) {
      start = this.used;
      this.arena = withRoom(this.arena, (this.used += size));
    }
    const table = this.arena.subarray(start, start + size).fill(0);
    for (const permission of permissions) {
      let slot = scatter(permission) & (size - 1);
      while (table[slot] !== 0) slot = (slot + 1) & (size - 1);
      table[slot] = permission;
    }
    this.addFlags(role, KNOWN | power);
    this.roles[role * WIDTH + START] = start;
  }

  private dropTable(role: number): void {
    const flags = this.flagsOf(role);
    if (flags & KNOWN) (this.freed[flags & SIZE_BITS] ??= []).push(this.roles[role * WIDTH + START]!);
    this.roles[role * WIDTH + FLAGS] = flags & PASSED;
    this.spans.delete(role);
  }
}

import { dropFrom, entryOf } from '../../base/collections';
import { ALWAYS } from '../decisions/chains';
import { withRoom } from './arrays';
import { NEVER, type Ways } from './reached';
import type { RoleWalk, SharedPart } from './role-walk';
import type { SharedKey } from './shared-tables';
import { Tables } from './tables';

// Each role is two integers: a value, whose meaning the flags give, and the flags.
const [VALUE, FLAGS, WIDTH] = [0, 1, 2];
/** The value is a table of what stored grants give. Without this and SHARED, it is a number of steps that were too few. */
export const OWN = 1;
/** The value is the key of a shared table, which is all that the role gives. */
export const SHARED = 2;
/** It has shared parts besides its own table. */
export const WITH_PARTS = 4;
/** The table holds only for a span of time. */
export const TIMED = 8;
/** Its walk stopped at a tenant that is not held. */
export const PARTIAL = 16;
/** Its table would be too large, so each check walks. */
export const TABLELESS = 32;
/** Something is kept of this role, or was worked out by way of it. */
export const PASSED = 64;

const MOST_LATELY_DROPPED = 64;

/** About what the objects take that are kept beside the flat tables. */
const BYTES_OF = { notes: 200, term: 150, part: 150, dependency: 150 };

/** What only some tables have. */
interface Notes {
  conditional: Map<number, Ways> | undefined;
  parts: Map<string, SharedPart[]> | undefined;
  restsOn: string[];
  from: number;
  until: number;
  bytes: number;
}

const termsIn = (ways: Ways): number => ways.reduce((sum, way) => sum + way.length, 0);

/** Keeps what has been worked out for each role, and counts its bytes. It does not know when that is outdated. */
export class RoleTables {
  /** Whoever reads it empties it. */
  readonly latelyDropped: number[] = [];
  private roles: Int32Array = new Int32Array(0);
  private readonly tables = new Tables();
  private readonly notes = new Map<number, Notes>();
  private readonly dependents = new Map<string, Set<number>>();
  private bytesOfNotes = 0;

  get bytes(): number {
    return this.tables.liveBytes + this.bytesOfNotes;
  }

  /** Left by dropped tables. Only tables of the same sizes can use them again. */
  get idleBytes(): number {
    return this.tables.idleBytes;
  }

  flagsOf(role: number): number {
    const at = role * WIDTH + FLAGS;
    return at < this.roles.length ? this.roles[at]! : 0;
  }

  valueOf(role: number): number {
    const at = role * WIDTH + VALUE;
    return at < this.roles.length ? this.roles[at]! : 0;
  }

  /** For a role with a table of its own. */
  waysTo(role: number, permission: number): Ways | undefined {
    const found = this.tables.find(this.valueOf(role), permission);
    return found === 0 ? NEVER : found > 0 ? ALWAYS : this.notes.get(role)?.conditional?.get(permission);
  }

  partsOf(role: number): Map<string, SharedPart[]> | undefined {
    return this.notes.get(role)?.parts;
  }

  holdsAt(role: number, time: number): boolean {
    const notes = this.notes.get(role);
    return notes !== undefined && time >= notes.from && time < notes.until;
  }

  keepShared(role: number, key: SharedKey): void {
    this.set(role, SHARED, key);
  }

  keepNoTable(role: number, isTableless: boolean, tooFewSteps: number): void {
    this.set(role, isTableless ? TABLELESS : 0, tooFewSteps);
  }

  /** Tells whether the table fitted into so many bytes. */
  keepOwn(role: number, walk: RoleWalk, permissions: Map<number, Ways>, mostBytes: number): boolean {
    const { restsOn, moment } = walk;
    const parts = walk.sharedParts();
    const ids: number[] = [];
    let conditional: Notes['conditional'];
    let bytes = BYTES_OF.dependency * restsOn.length;
    for (const [id, ways] of permissions) {
      ids.push(ways === ALWAYS ? id : -id);
      if (ways === ALWAYS) continue;
      (conditional ??= new Map()).set(id, ways);
      bytes += BYTES_OF.term * termsIn(ways);
    }
    for (const some of parts?.values() ?? []) {
      for (const { ways } of some) bytes += BYTES_OF.part + BYTES_OF.term * termsIn(ways);
    }
    const isTimed = moment.from !== -Infinity || moment.until !== Infinity;
    if (bytes > 0 || isTimed) bytes += BYTES_OF.notes;
    if (bytes + Tables.bytesFor(ids.length) > mostBytes) return false;

    const flags = OWN | (parts ? WITH_PARTS : 0) | (isTimed ? TIMED : 0) | (walk.isPartial ? PARTIAL : 0);
    this.set(role, flags, this.tables.make(ids));
    for (const passed of walk.roles.ways.keys()) this.addFlags(passed, PASSED);
    if (bytes === 0) return true;
    this.notes.set(role, {
      conditional,
      parts,
      restsOn: restsOn.slice(),
      from: moment.from,
      until: moment.until,
      bytes,
    });
    this.bytesOfNotes += bytes;
    for (const key of restsOn) entryOf(this.dependents, key, () => new Set()).add(role);
    return true;
  }

  /** Drops the tables whose walk rested on a pair of tenants, or lacked a partition. */
  dropDependents(key: string): void {
    for (const role of this.dependents.get(key) ?? []) this.set(role, 0, 0);
  }

  /** For a role whose seniors are dropped too. */
  drop(role: number): void {
    this.set(role, 0, 0);
    this.roles[role * WIDTH + FLAGS] = 0;
  }

  dropAll(): void {
    this.roles.fill(0);
    this.tables.dropAll();
    this.notes.clear();
    this.dependents.clear();
    this.bytesOfNotes = 0;
  }

  private set(role: number, flags: number, value: number): void {
    const isDropped = flags === 0 && (this.flagsOf(role) & (OWN | SHARED)) !== 0;
    if (isDropped && this.latelyDropped.length < MOST_LATELY_DROPPED) this.latelyDropped.push(role);
    if (this.flagsOf(role) & OWN) this.release(role);
    this.roles = withRoom(this.roles, (role + 1) * WIDTH);
    this.roles[role * WIDTH + VALUE] = value;
    this.roles[role * WIDTH + FLAGS] = flags | PASSED;
  }

  private addFlags(role: number, flags: number): void {
    this.roles = withRoom(this.roles, (role + 1) * WIDTH);
    this.roles[role * WIDTH + FLAGS]! |= flags;
  }

  private release(role: number): void {
    this.tables.drop(this.valueOf(role));
    const notes = this.notes.get(role);
    if (!notes) return;
    for (const key of notes.restsOn) dropFrom(this.dependents, key, role);
    this.bytesOfNotes -= notes.bytes;
    this.notes.delete(role);
  }
}

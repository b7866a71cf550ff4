import { entryOf } from '../../base/collections';
import type { NameFact } from '../facts/facts';
import { isReserved, kindOf, LONGEST_NAME, NAME_KINDS, type NameKind, sameName, tenantOf } from '../facts/names';
import { IdPool, withRoom } from './arrays';
import { HashIndex } from './hash-index';
import { Lists } from './lists';
import { hashOf } from './spelling';

export const USER = 0;
export const ROLE = 1;
export const PERMISSION = 2;
const KIND_BITS = 3;
const STORED = 4;
/** The name is not stored, but a view has implied it. It keeps its id for as long as its tenant exists. */
const IMPLIED = 8;
const SUSPENDED = 16;
const RESERVED = 32;

/** What few names have besides their spelling and birth. */
type Details = Omit<NameFact, 'kind' | 'name' | 'born'>;

const listOf = (home: number, kind: number): number => home * NAME_KINDS.length + kind;

/**
 * Users, roles and permissions, each under a small integer. A grant may arrive before its names
 * while a store is read, and an implied name is never stored, so a name can have an id without being stored.
 */
export class Nodes {
  private readonly ids = new IdPool();
  private readonly index = new HashIndex();
  private readonly spellings: string[] = [''];
  private readonly births: number[] = [0];
  private readonly details = new Map<number, Details>();
  private homes: Int32Array = new Int32Array(64);
  private flags: Int32Array = new Int32Array(64);
  private readonly tenantNumbers = new Map<string, number>();
  private readonly tenantNames = [''];
  private readonly numbers = new IdPool();
  private readonly owned = new Lists();

  /** The id of a name in any spelling, or 0. */
  idOf(name: string): number {
    return name.length > LONGEST_NAME ? 0 : this.find(name, hashOf(name));
  }

  /**
   * Like `idOf`, but may give another name's id for a name that has none. That is enough to deny, and
   * spares two trips to memory. Before allowing, ask `isReally`.
   */
  likelyIdOf(name: string): number {
    if (name.length > LONGEST_NAME) return 0;
    const { index } = this;
    const hash = hashOf(name);
    const slot = index.seek(hash, hash);
    if (slot < 0) return 0;
    return index.seek(hash, slot + 1) < 0 ? index.idAt(slot) : this.find(name, hash);
  }

  /** Whether an id is this very name's, and the name is known, of this kind, and not suspended. */
  isReally(id: number, name: string, kind: number): boolean {
    return this.isLive(id, kind) && sameName(this.spellings[id]!, name);
  }

  isLive(id: number, kind: number): boolean {
    return (this.flags[id]! & (KIND_BITS | SUSPENDED)) === kind && this.isKnown(id);
  }

  nameOf(id: number): string {
    return this.spellings[id]!;
  }

  kindOf(id: number): number {
    return this.flags[id]! & KIND_BITS;
  }

  isStored(id: number): boolean {
    return (this.flags[id]! & STORED) !== 0;
  }

  isReserved(id: number): boolean {
    return (this.flags[id]! & RESERVED) !== 0;
  }

  isKnown(id: number): boolean {
    return (this.flags[id]! & (STORED | IMPLIED)) !== 0;
  }

  /** A number for the tenant of a known name, and 0 for any other. */
  homeOf(id: number): number {
    return this.homes[id]!;
  }

  numberOf(tenant: string): number {
    return entryOf(this.tenantNumbers, tenant, () => {
      const number = this.numbers.take();
      this.tenantNames[number] = tenant;
      return number;
    });
  }

  /** As `numberOf`, but 0 for a tenant that has none. */
  givenNumberOf(tenant: string): number {
    return this.tenantNumbers.get(tenant) ?? 0;
  }

  /** Frees the number of a tenant that has no known name left. */
  releaseNumber(tenant: string): void {
    const number = this.tenantNumbers.get(tenant);
    if (number && this.tenantNumbers.delete(tenant)) this.numbers.giveBack(number);
  }

  tenantNumbered(number: number): string {
    return this.tenantNames[number]!;
  }

  tenantNameOf(id: number): string {
    return this.tenantNames[this.homeOf(id)]!;
  }

  factOf(id: number): NameFact | undefined {
    if (!this.isStored(id)) return undefined;
    const fact: NameFact = { kind: NAME_KINDS[this.kindOf(id)]!, name: this.nameOf(id) };
    if (this.births[id]) fact.born = this.births[id];
    return Object.assign(fact, this.details.get(id));
  }

  *ownedBy(tenant: string, kind: NameKind): Iterable<number> {
    if (!this.tenantNumbers.has(tenant)) return;
    const list = listOf(this.numberOf(tenant), NAME_KINDS.indexOf(kind));
    for (let id = this.owned.first(list); id; id = this.owned.next(id)) yield id;
  }

  /** The id of a name, given out now if it has none. */
  claim(name: string): number {
    const hash = hashOf(name);
    let id = this.find(name, hash);
    // An implied name may have come back in another spelling.
    if (id && !this.isStored(id)) this.spellings[id] = name;
    if (id) return id;
    id = this.ids.take();
    this.index.add(hash, id);
    this.flags = withRoom(this.flags, id + 1);
    this.homes = withRoom(this.homes, id + 1);
    this.homes[id] = 0;
    this.flags[id] = NAME_KINDS.indexOf(kindOf(name) as NameKind) | (isReserved(name) ? RESERVED : 0);
    this.spellings[id] = name;
    this.births[id] = 0;
    return id;
  }

  /** Frees the id of a name that does not exist and that no grant mentions. */
  release(id: number): void {
    this.index.remove(hashOf(this.nameOf(id)), id);
    this.spellings[id] = '';
    this.ids.giveBack(id);
  }

  put(id: number, fact: NameFact): void {
    const { kind: _kind, name, born = 0, ...details } = fact;
    this.delete(id);
    this.flags[id]! |= STORED | (fact.suspended ? SUSPENDED : 0);
    this.spellings[id] = name;
    this.births[id] = born;
    this.homes[id] = this.numberOf(tenantOf(name));
    if (Object.keys(details).length > 0) this.details.set(id, details);
    this.owned.add(listOf(this.homeOf(id), this.kindOf(id)), id);
  }

  delete(id: number): void {
    if (!this.isStored(id)) return;
    this.flags[id]! &= KIND_BITS | IMPLIED | RESERVED;
    this.details.delete(id);
    this.owned.remove(listOf(this.homeOf(id), this.kindOf(id)), id);
    if (!this.isKnown(id)) this.homes[id] = 0;
  }

  setImplied(id: number, isImplied: boolean): void {
    this.flags[id] = (this.flags[id]! & ~IMPLIED) | (isImplied ? IMPLIED : 0);
    this.homes[id] = this.isKnown(id) ? this.numberOf(tenantOf(this.nameOf(id))) : 0;
  }

  private find(name: string, hash: number): number {
    const { index } = this;
    for (let slot = index.seek(hash, hash); slot >= 0; slot = index.seek(hash, slot + 1)) {
      const id = index.idAt(slot);
      if (sameName(this.spellings[id]!, name)) return id;
    }
    return 0;
  }
}

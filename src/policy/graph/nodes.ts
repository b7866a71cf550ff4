import type { NameFact } from '../facts/facts';
import { kindOf, LONGEST_NAME, NAME_KINDS, type NameKind, sameName, tenantOf } from '../facts/names';
import { IdPool, scatter, withRoom } from './arrays';
import { HashIndex } from './hash-index';
import { Lists } from './lists';

export const USER = 0;
export const ROLE = 1;
export const PERMISSION = 2;
const KIND_BITS = 3;
const EXISTS = 4;

// A seed that tenants cannot know keeps them from choosing names that collide.
const SEED = (Math.random() * 2 ** 32) | 0;

/** The same for every spelling of a name. */
function hashOf(name: string): number {
  let hash = SEED;
  for (let at = 0; at < name.length; at++) {
    const code = name.charCodeAt(at);
    hash = Math.imul(hash ^ ((code - 65) >>> 0 < 26 ? code | 32 : code), 0x01000193);
  }
  return scatter(hash);
}

/**
 * Users, roles and permissions, each under a small integer. A grant may arrive before its names
 * while a store is read, so a name can have an id without existing yet.
 */
export class Nodes {
  private readonly ids = new IdPool();
  private readonly index = new HashIndex();
  private readonly spellings: string[] = [''];
  private readonly births: number[] = [0];
  private readonly subjects = new Map<number, string>();
  private readonly labels = new Map<number, string>();
  private flags: Int32Array = new Int32Array(64);
  private readonly tenantNumbers = new Map<string, number>();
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

  /** Whether an id is this very name's, and the name exists and is of this kind. */
  isReally(id: number, name: string, kind: number): boolean {
    return this.flags[id] === (kind | EXISTS) && sameName(this.spellings[id]!, name);
  }

  nameOf(id: number): string {
    return this.spellings[id]!;
  }

  kindOf(id: number): number {
    return this.flags[id]! & KIND_BITS;
  }

  exists(id: number): boolean {
    return (this.flags[id]! & EXISTS) !== 0;
  }

  factOf(id: number): NameFact | undefined {
    if (!this.exists(id)) return undefined;
    const fact: NameFact = { kind: NAME_KINDS[this.kindOf(id)]!, name: this.nameOf(id) };
    if (this.births[id]) fact.born = this.births[id];
    if (this.subjects.has(id)) fact.subject = this.subjects.get(id);
    if (this.labels.has(id)) fact.label = this.labels.get(id);
    return fact;
  }

  *ownedBy(tenant: string, kind: NameKind): Iterable<number> {
    if (!this.tenantNumbers.has(tenant)) return;
    const list = this.listOf(tenant, NAME_KINDS.indexOf(kind));
    for (let id = this.owned.first(list); id; id = this.owned.next(id)) yield id;
  }

  /** The id of a name, given out now if it has none. */
  claim(name: string): number {
    const hash = hashOf(name);
    let id = this.find(name, hash);
    if (id) return id;
    id = this.ids.take();
    this.index.add(hash, id);
    this.flags = withRoom(this.flags, id + 1);
    this.flags[id] = NAME_KINDS.indexOf(kindOf(name) as NameKind);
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
    this.delete(id);
    this.flags[id]! |= EXISTS;
    this.spellings[id] = fact.name;
    this.births[id] = fact.born ?? 0;
    if (fact.subject !== undefined) this.subjects.set(id, fact.subject);
    if (fact.label !== undefined) this.labels.set(id, fact.label);
    this.owned.add(this.listOf(tenantOf(fact.name), this.kindOf(id)), id);
  }

  delete(id: number): void {
    if (!this.exists(id)) return;
    this.flags[id]! &= KIND_BITS;
    this.subjects.delete(id);
    this.labels.delete(id);
    this.owned.remove(this.listOf(tenantOf(this.nameOf(id)), this.kindOf(id)), id);
  }

  private find(name: string, hash: number): number {
    const { index } = this;
    for (let slot = index.seek(hash, hash); slot >= 0; slot = index.seek(hash, slot + 1)) {
      const id = index.idAt(slot);
      if (sameName(this.spellings[id]!, name)) return id;
    }
    return 0;
  }

  private listOf(tenant: string, kind: number): number {
    let number = this.tenantNumbers.get(tenant);
    if (number === undefined) this.tenantNumbers.set(tenant, (number = this.tenantNumbers.size));
    return number * NAME_KINDS.length + kind;
  }
}

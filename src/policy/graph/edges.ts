import { entryOf } from '../../base/collections';
import { type GrantFact, TRUST_TYPES } from '../facts/facts';
import { fold, isOnResource, tenantOf, wholeOf } from '../facts/names';
import { IdPool, scatter, withRoom } from './arrays';
import { HashIndex } from './hash-index';
import { Lists } from './lists';
import { type Nodes, PERMISSION, ROLE, USER } from './nodes';

// Each edge is three integers: its two ends and its flags.
const [WHAT, TO, FLAGS, WIDTH] = [0, 1, 2, 3];
/** 0 for a grant that does not cross, else the trust's place in TRUST_TYPES plus one. */
const VIA_BITS = 3;
const GAMMA = 3;
const EXPIRES = 4;
const BY_RULE = 8;
const HAS_CONDITION = 16;
const GIVES_ON_RESOURCE = 32;

/** Beside the kinds of nodes: a holder's roles on resources are listed apart from its whole roles. */
export const ON_RESOURCE = 3;

const hashOf = (what: number, to: number): number => scatter(scatter(what) + to);
const listOf = (node: number, otherKind: number): number => 2 * node + (otherKind === ROLE ? 0 : 1);
const heldListOf = (node: number, grantedKind: number): number => 3 * node + grantedKind - ROLE;

/** Grants, each under a small integer, listed at both of their ends. */
export class Edges {
  private readonly ids = new IdPool();
  private readonly index = new HashIndex();
  private readonly byHolder = new Lists();
  private readonly byGranted = new Lists();
  private readonly byWholeRole = new Lists();
  /** By a tenant and a whole role's name, both in lower case, its list there. A role of the catalog may have no node. */
  private readonly wholeRoles = new Map<string, Map<string, number>>();
  private readonly wholeRoleLists = new IdPool();
  private readonly expiries = new Map<number, number>();
  private readonly conditions = new Map<number, string>();
  private rows: Int32Array = new Int32Array(0);

  constructor(private readonly nodes: Nodes) {}

  /** The id of a grant, or 0. Between two names there is at most one from each end's tenant. */
  idOf(what: number, to: number, issuedByConsumer: boolean): number {
    const { index } = this;
    const hash = hashOf(what, to);
    for (let slot = index.seek(hash, hash); slot >= 0; slot = index.seek(hash, slot + 1)) {
      const id = index.idAt(slot);
      if (this.what(id) === what && this.to(id) === to && (this.via(id) === GAMMA) === issuedByConsumer) return id;
    }
    return 0;
  }

  what(id: number): number {
    return this.rows[id * WIDTH + WHAT]!;
  }

  to(id: number): number {
    return this.rows[id * WIDTH + TO]!;
  }

  /** Whether a grant has no trust, expiry or condition, and so always counts. */
  isUnconditional(id: number): boolean {
    return (this.rows[id * WIDTH + FLAGS]! & (VIA_BITS | EXPIRES | HAS_CONDITION)) === 0;
  }

  grantedKindOf(id: number): number {
    return this.rows[id * WIDTH + FLAGS]! & GIVES_ON_RESOURCE ? ON_RESOURCE : this.nodes.kindOf(this.what(id));
  }

  firstTo(node: number, grantedKind: number): number {
    return this.byHolder.first(heldListOf(node, grantedKind));
  }

  nextTo(id: number): number {
    return this.byHolder.next(id);
  }

  firstOf(node: number, holderKind: number): number {
    return this.byGranted.first(listOf(node, holderKind));
  }

  nextOf(id: number): number {
    return this.byGranted.next(id);
  }

  /** The grants of a role on any resource. */
  *onResourcesOf(role: string): Iterable<number> {
    const { byWholeRole } = this;
    const list = this.rolesOnResourcesAt(tenantOf(role))?.get(fold(role)) ?? 0;
    for (let id = byWholeRole.first(list); id; id = byWholeRole.next(id)) yield id;
  }

  /** Its keys are a tenant's whole roles that are granted on some resource, in lower case. */
  rolesOnResourcesAt(tenant: string): ReadonlyMap<string, number> | undefined {
    return this.wholeRoles.get(fold(tenant));
  }

  mention(node: number): boolean {
    return (
      (this.firstTo(node, ROLE) |
        this.firstTo(node, PERMISSION) |
        this.firstTo(node, ON_RESOURCE) |
        this.firstOf(node, ROLE) |
        this.firstOf(node, USER)) !==
      0
    );
  }

  factOf(id: number): GrantFact {
    const flags = this.rows[id * WIDTH + FLAGS]!;
    const via = flags & VIA_BITS;
    const what = this.nodes.nameOf(this.what(id));
    const to = this.nodes.nameOf(this.to(id));
    const fact: GrantFact = { kind: 'grant', what, to, issuer: tenantOf(via === GAMMA ? to : what) };
    if (via) fact.via = TRUST_TYPES[via - 1];
    if (flags & EXPIRES) fact.expiresAt = this.expiries.get(id);
    if (flags & BY_RULE) fact.byRule = true;
    if (flags & HAS_CONDITION) fact.when = this.conditions.get(id);
    return fact;
  }

  add(what: number, to: number, { what: name, via, expiresAt, byRule, when }: GrantFact): number {
    const whole = isOnResource(name) ? fold(wholeOf(name)) : undefined;
    const id = this.ids.take();
    const rows = (this.rows = withRoom(this.rows, (id + 1) * WIDTH));
    rows[id * WIDTH + WHAT] = what;
    rows[id * WIDTH + TO] = to;
    rows[id * WIDTH + FLAGS] =
      (via ? TRUST_TYPES.indexOf(via) + 1 : 0) |
      (expiresAt === undefined ? 0 : EXPIRES) |
      (byRule ? BY_RULE : 0) |
      (when === undefined ? 0 : HAS_CONDITION) |
      (whole === undefined ? 0 : GIVES_ON_RESOURCE);
    if (when !== undefined) this.conditions.set(id, when);
    if (expiresAt !== undefined) this.expiries.set(id, expiresAt);
    this.index.add(hashOf(what, to), id);
    this.byHolder.add(heldListOf(to, this.grantedKindOf(id)), id);
    if (whole !== undefined) this.listUnderWholeRole(whole, id);
    this.byGranted.add(listOf(what, this.nodes.kindOf(to)), id);
    return id;
  }

  remove(id: number): void {
    const [what, to] = [this.what(id), this.to(id)];
    this.index.remove(hashOf(what, to), id);
    this.byHolder.remove(heldListOf(to, this.grantedKindOf(id)), id);
    if (this.grantedKindOf(id) === ON_RESOURCE) this.unlistFromWholeRole(id);
    this.byGranted.remove(listOf(what, this.nodes.kindOf(to)), id);
    this.expiries.delete(id);
    this.conditions.delete(id);
    this.ids.giveBack(id);
  }

  private listUnderWholeRole(whole: string, id: number): void {
    const lists = entryOf(this.wholeRoles, tenantOf(whole), () => new Map());
    const list = entryOf(lists, whole, () => this.wholeRoleLists.take());
    this.byWholeRole.add(list, id);
  }

  private unlistFromWholeRole(id: number): void {
    const whole = fold(wholeOf(this.nodes.nameOf(this.what(id))));
    const lists = this.wholeRoles.get(tenantOf(whole))!;
    const list = lists.get(whole)!;
    this.byWholeRole.remove(list, id);
    if (this.byWholeRole.first(list) === 0 && lists.delete(whole)) this.wholeRoleLists.giveBack(list);
    if (lists.size === 0) this.wholeRoles.delete(tenantOf(whole));
  }

  private via(id: number): number {
    return this.rows[id * WIDTH + FLAGS]! & VIA_BITS;
  }
}

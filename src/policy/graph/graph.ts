import { dropFrom, entryOf } from '../../base/collections';
import {
  anchorsOf,
  type CatalogFact,
  type Fact,
  type FactOf,
  type GrantFact,
  idOf,
  isName,
  isOwnRole,
  type NameFact,
  type Ref,
  type SideFact,
  type TenantFact,
  type TrustRef,
} from '../facts/facts';
import { everyoneAt, fold, isEveryone, NAME_KINDS, type NameKind, tenantOf } from '../facts/names';
import { trustUnder } from '../facts/trusts';
import { type Tallied, Tally } from '../facts/usage';
import { type Facts, type Granted, type Grantee } from '../facts/view';
import { Edges, ON_RESOURCE } from './edges';
import { Nodes } from './nodes';
import { WideUsers } from './wide-users';

const trustId = (trust: TrustRef): string => fold(idOf({ ...trust, kind: 'trust' }));

/** The facts in memory. It runs no rule, and takes facts in any order and any number of times. */
export class Graph implements Facts {
  readonly nodes = new Nodes();
  readonly edges = new Edges(this.nodes);
  readonly wideUsers = new WideUsers(this.nodes, this.edges);
  private readonly sideFacts = new Map<string, SideFact>();
  private readonly tenantsByName = new Map<string, TenantFact>();
  private readonly anchored = new Map<string, Set<SideFact>>();
  private readonly edgesByTrust = new Map<string, Set<number>>();
  private readonly tally = new Tally();
  private readonly impliedByTenant = new Map<string, number[]>();
  /** By a tenant's number, the id of its `tenant.everyone`, once that is needed. */
  private readonly everyones: number[] = [];
  private catalogFact: CatalogFact | undefined;
  private grantsToEveryone = false;

  /** `isHeld` tells whether all facts of a name's tenant are here. Only such a tenant has implied names. */
  constructor(private readonly isHeld: (name: string) => boolean = () => true) {}

  put(fact: Fact): void {
    if (fact.kind === 'grant') this.putGrant(fact);
    else if (isName(fact)) this.putName(fact);
    else this.putSideFact(fact);
    this.tally.count(fact, 1);
  }

  delete(ref: Ref): void {
    if (ref.kind === 'grant') {
      const id = this.edgeOf(ref);
      if (!id) return;
      const ends = [this.edges.what(id), this.edges.to(id)];
      this.removeEdge(id);
      for (const node of new Set(ends)) this.releaseIfUnused(node);
    } else if (isName(ref)) {
      const id = this.nodes.idOf(ref.name);
      if (!this.nodes.isStored(id)) return;
      this.tally.count(this.nodes.factOf(id), -1);
      this.nodes.delete(id);
      this.releaseIfUnused(id);
    } else {
      this.deleteSideFact(ref);
      if (ref.kind === 'tenant') this.releaseImplied(ref.name);
    }
  }

  /** The id of a name that a view has shown to exist, stored or implied. */
  idOfKnown(name: string): number {
    const id = this.nodes.claim(name);
    this.know(id);
    return id;
  }

  /** For a name that exists. If it is not stored, it keeps its id from now on, also when no grant mentions it. */
  know(id: number): void {
    const { nodes } = this;
    if (nodes.isKnown(id)) return;
    nodes.setImplied(id, true);
    entryOf(this.impliedByTenant, nodes.tenantNameOf(id), () => []).push(id);
    if (nodes.isReserved(id) && isEveryone(nodes.nameOf(id))) this.everyones[nodes.homeOf(id)] = id;
  }

  /** For a tenant that has just become held, whose `tenant.everyone` may have been granted something. */
  noticeEveryone(name: string): void {
    const tenant = this.tenant(name)?.name;
    if (tenant && this.nodes.idOf(everyoneAt(tenant))) this.idOfKnown(everyoneAt(tenant));
  }

  /** For a tenant that is no longer held, once its names are gone. */
  forgetTenant(tenant: string): void {
    this.releaseImplied(tenant);
    this.nodes.releaseNumber(tenant);
  }

  /** The ids that a tenant's implied names have been given. */
  impliedAt(tenant: string): readonly number[] {
    return this.impliedByTenant.get(tenant) ?? [];
  }

  /** The id of the `tenant.everyone` of a user's home, or 0 if that has never been granted anything. */
  everyoneOf(user: number): number {
    const { nodes, everyones } = this;
    const home = nodes.homeOf(user);
    const id = home < everyones.length ? everyones[home] : 0;
    if (id || !this.grantsToEveryone || !nodes.isStored(user)) return id ?? 0;
    return this.idOfKnown(everyoneAt(tenantOf(nodes.nameOf(user))));
  }

  catalog(): CatalogFact | undefined {
    return this.catalogFact;
  }

  tenant(name: string): TenantFact | undefined {
    return this.tenantsByName.get(fold(name));
  }

  name(name: string): NameFact | undefined {
    return this.nodes.factOf(this.nodes.idOf(name));
  }

  find<R extends Ref>(ref: R): FactOf<R> | undefined {
    return this.findExact(ref) as FactOf<R> | undefined;
  }

  tenants(): Iterable<TenantFact> {
    return this.tenantsByName.values();
  }

  *names(tenant: string, kind: NameKind): Iterable<NameFact> {
    for (const id of this.nodes.ownedBy(tenant, kind)) yield this.nodes.factOf(id) as NameFact;
  }

  *ownRoles(stem: string): Iterable<NameFact> {
    for (const tenant of this.tenants()) {
      const role = this.name(stem + tenant.name);
      if (role && isOwnRole(role)) yield role;
    }
  }

  *grantsTo(to: string, kind: Granted): Iterable<GrantFact> {
    const { edges } = this;
    const grantedKind = kind === 'onResource' ? ON_RESOURCE : NAME_KINDS.indexOf(kind);
    for (let id = edges.firstTo(this.nodes.idOf(to), grantedKind); id; id = edges.nextTo(id)) yield edges.factOf(id);
  }

  *grantsOf(what: string, kind: Grantee): Iterable<GrantFact> {
    const { edges } = this;
    if (kind === 'onResource') {
      for (const id of edges.onResourcesOf(what)) yield edges.factOf(id);
      return;
    }
    for (let id = edges.firstOf(this.nodes.idOf(what), NAME_KINDS.indexOf(kind)); id; id = edges.nextOf(id))
      yield edges.factOf(id);
  }

  *grantsOn(trust: TrustRef): Iterable<GrantFact> {
    for (const id of this.edgesByTrust.get(trustId(trust)) ?? []) yield this.edges.factOf(id);
  }

  anchoredAt(name: string): Iterable<SideFact> {
    return this.anchored.get(name) ?? [];
  }

  usage(tenant: string, kind: Tallied): number {
    return this.tally.of(tenant, kind);
  }

  private findExact(ref: Ref): Fact | undefined {
    if (ref.kind === 'grant') {
      const id = this.edgeOf(ref);
      const grant = id ? this.edges.factOf(id) : undefined;
      return grant?.what === ref.what && grant.to === ref.to && grant.issuer === ref.issuer ? grant : undefined;
    }
    if (!isName(ref)) return this.sideFacts.get(idOf(ref));
    const fact = this.name(ref.name);
    return fact?.name === ref.name ? fact : undefined;
  }

  private edgeOf({ what, to, issuer }: Pick<GrantFact, 'what' | 'to' | 'issuer'>): number {
    return this.edges.idOf(this.nodes.idOf(what), this.nodes.idOf(to), issuer !== tenantOf(what));
  }

  private putName(fact: NameFact): void {
    const id = this.nodes.claim(fact.name);
    this.tally.count(this.nodes.factOf(id), -1);
    this.nodes.put(id, fact);
  }

  private putGrant(fact: GrantFact): void {
    const what = this.nodes.claim(fact.what);
    const to = this.nodes.claim(fact.to);
    if (!this.nodes.isKnown(to) && isEveryone(fact.to) && this.isHeld(fact.to)) this.idOfKnown(fact.to);
    const replaced = this.edges.idOf(what, to, fact.via === 'gamma');
    if (replaced) this.removeEdge(replaced);
    const id = this.edges.add(what, to, fact);
    this.wideUsers.add(id);
    const trust = trustUnder(fact);
    if (trust) entryOf(this.edgesByTrust, trustId(trust), () => new Set()).add(id);
  }

  private removeEdge(id: number): void {
    const grant = this.edges.factOf(id);
    const trust = trustUnder(grant);
    if (trust) dropFrom(this.edgesByTrust, trustId(trust), id);
    this.tally.count(grant, -1);
    this.wideUsers.remove(id);
    this.edges.remove(id);
  }

  private releaseIfUnused(node: number): void {
    if (!this.nodes.isKnown(node) && !this.edges.mention(node)) this.nodes.release(node);
  }

  private releaseImplied(tenant: string): void {
    for (const id of this.impliedAt(tenant)) {
      this.nodes.setImplied(id, false);
      this.releaseIfUnused(id);
    }
    if (this.impliedByTenant.delete(tenant)) this.everyones[this.nodes.numberOf(tenant)] = 0;
  }

  private setCatalog(catalog: CatalogFact | undefined): void {
    this.catalogFact = catalog;
    this.grantsToEveryone = catalog?.grants.some(({ to }) => isEveryone(to)) ?? false;
  }

  private putSideFact(fact: SideFact): void {
    this.deleteSideFact(fact);
    this.sideFacts.set(idOf(fact), fact);
    if (fact.kind === 'catalog') this.setCatalog(fact);
    if (fact.kind === 'tenant') this.tenantsByName.set(fold(fact.name), fact);
    for (const anchor of anchorsOf(fact)) entryOf(this.anchored, anchor, () => new Set()).add(fact);
  }

  private deleteSideFact(ref: Ref): void {
    const id = idOf(ref);
    const fact = this.sideFacts.get(id);
    if (!fact) return;
    this.sideFacts.delete(id);
    if (fact.kind === 'catalog') this.setCatalog(undefined);
    if (fact.kind === 'tenant') this.tenantsByName.delete(fold(fact.name));
    for (const anchor of anchorsOf(fact)) dropFrom(this.anchored, anchor, fact);
    this.tally.count(fact, -1);
  }
}

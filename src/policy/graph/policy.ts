import { exert } from '../../base/effort';
import { Moment } from '../../base/moment';
import { finish, type Work } from '../../base/work';
import { type Caller, credentialOf } from '../decisions/callers';
import { holds, type Question } from '../decisions/holdings';
import type { Passed } from '../decisions/terms';
import { catalogIn } from '../facts/catalog';
import { type Effect, type Fact, isMembership, type TenantFact } from '../facts/facts';
import { ImpliedView } from '../facts/implied';
import { isOnResource, kindOf } from '../facts/names';
import { Overlay } from '../facts/overlay';
import { partitionOf } from '../facts/partitions';
import { consumerOf, providerOf } from '../facts/trusts';
import type { Facts, View } from '../facts/view';
import { costsMore } from '../facts/weight';
import { descriptionOf } from '../kinds/table';
import type { BoundWays } from './bound-ways';
import { Graph } from './graph';
import { ROLE, USER } from './nodes';
import { PlainMembers } from './plain-members';
import { QuickCheck } from './quick-check';
import { Residency } from './residency';
import { type Reader, ResidentFacts } from './resident-facts';
import { MOST_STEPS, RoleReach } from './role-reach';

/** Up to this many effects are taken in one step. */
const ONE_STEP = 2_000;

/** Tables for every role of a deep hierarchy would cost its depth squared. */
const STEPS_AT_OPENING = { inAll: 2_000_000, andForEachRole: 400 };
const STEPS_AFTER_A_CHANGE = { inAll: 2_000, forOneRole: 200 };
/** Each is looked for in every tenant. */
const CATALOG_ROLES_AT_OPENING = 32;

/** Where tenants are loaded on demand, tables may take a share of what the facts do. */
const ROOM_FOR_TABLES = { mostBytes: 128e6, leastBytes: 1e6, shareOfFacts: 0.25 };

/** All but the fields that no table rests on, so that a new field drops tables until it is listed here. */
function asTablesSee(tenant: TenantFact | undefined): string {
  return JSON.stringify({ ...tenant, redirectUris: undefined, sponsor: undefined });
}

let states = 0;

/** The policy that one process holds: it answers checks, and takes the effects of changes. */
export class Policy {
  /** What to read. Always a whole revision, also while a large change is being taken. */
  view: View;
  /** Is another after each change, and is no other policy's. */
  state = ++states;
  /** None if everything is held. */
  readonly residency: Residency | undefined;
  private readonly graph: Graph = new Graph((name) => this.residency?.holds(partitionOf(name)) ?? true);
  private readonly plainView: View;
  private readonly expected = new WeakMap<readonly Effect[], Overlay>();
  private readonly reach: RoleReach;
  private readonly plainMembers: PlainMembers;
  private readonly quickCheck: QuickCheck;

  /** With `refuse` it holds only the partitions that it is given, and `view` calls that for any other. */
  constructor(
    private readonly clock: () => number,
    refuse?: (partition: string) => never,
  ) {
    this.residency = refuse && new Residency(this.graph, () => this.reach.bytes);
    this.view = this.plainView = new ImpliedView(this.factsFor(refuse && { onUse: () => undefined, onMiss: refuse }));
    this.reach = new RoleReach(this.graph, this.view, clock, () => this.roomForTables());
    this.plainMembers = new PlainMembers(this.graph, this.reach);
    this.quickCheck = new QuickCheck(this.graph, this.view, this.reach, this.plainMembers, clock, this.residency);
  }

  /** For work that pauses. While a large change is being taken, its tenants are half-changed here. */
  factsFor(reader: Reader | undefined): Facts {
    if (!this.residency) return this.graph;
    if (!reader) throw new Error('A policy that holds only some tenants cannot be read without hearing of misses.');
    return new ResidentFacts(this.graph, this.residency, reader);
  }

  /** The answer, if it is at hand. Otherwise `decide` gives it. */
  lookUp(user: string, permission: string, question?: Question, mostSteps?: number): boolean | undefined {
    if (question?.roles || this.view !== this.plainView) return undefined;
    return this.quickCheck.allows(user, permission, question, mostSteps);
  }

  /** The id of a caller who has all that its user holds until the policy changes. For any other, 0. */
  holderOf(caller: Caller): number {
    if (this.residency || this.view !== this.plainView || caller.token) return 0;
    const id = this.graph.nodes.idOf(caller.user);
    if (id === 0 || !this.graph.nodes.isLive(id, USER)) return 0;
    const moment = new Moment(this.clock);
    const credential = credentialOf(this.view, caller, moment);
    return credential && !credential.roles && moment.until === Infinity ? id : 0;
  }

  /** As `lookUp`, for what `holderOf` gave in this state. */
  lookUpFor(holder: number, permission: string, passed: Passed): boolean | undefined {
    return this.quickCheck.allowsHolder(holder, permission, passed);
  }

  boundWays(holder: number, permission: string): BoundWays | undefined {
    return this.quickCheck.boundWays(holder, permission);
  }

  /** Makes the tables that an answer needs, or walks. It may be given up at any step, but not paused. */
  *decide(user: string, permission: string, question?: Question): Work<boolean> {
    yield;
    const { walked } = this.reach;
    const answer = this.lookUp(user, permission, question, MOST_STEPS);
    exert(this.reach.walked - walked);
    return answer ?? (yield* holds(this.view, user, permission, new Moment(this.clock), question));
  }

  /** Takes a fact from a store's snapshot, before anything is asked. */
  load(fact: Fact): void {
    this.graph.put(fact);
  }

  /** Takes all facts of a partition, as they are at this policy's revision. No change may come meanwhile. */
  *admit(partition: string, facts: Iterable<Fact>): Work<void> {
    yield* (this.residency as Residency).admit(partition, facts);
    this.reach.forgetLackOf(partition);
  }

  /** Drops partitions. No change may come meanwhile. */
  *evict(partitions: readonly string[]): Work<void> {
    const residency = this.residency as Residency;
    residency.disown(partitions);
    // A table that rests on one of them would not hear of its changes. None is made from now on.
    for (const partition of partitions) yield* this.forgetTenant(this.graph.tenant(partition)?.name ?? partition);
    for (const partition of partitions) yield* residency.erase(partition);
  }

  /** Works out each role's permissions ahead of the first check that needs them. */
  *prepare(): Work<void> {
    let budget = STEPS_AT_OPENING.inAll;
    for (const tenant of this.graph.tenants()) {
      for (const role of this.rolesAt(tenant.name)) {
        budget += STEPS_AT_OPENING.andForEachRole;
        const { walked, bytes } = this.reach;
        const isWorthIt = bytes < this.roomForTables() / 2 && walked < budget && this.graph.edges.firstOf(role, USER);
        if (isWorthIt) this.reach.makeTable(role, MOST_STEPS);
        exert(this.reach.walked - walked);
        yield;
      }
    }
  }

  /** Does the larger part of taking a large change. Done ahead, it keeps nobody waiting. */
  *expect(effects: readonly Effect[]): Work<void> {
    if (this.expected.has(effects) || !costsMore(effects, ONE_STEP)) return;
    const overlay = new Overlay(this.plainView.stored);
    yield* overlay.anticipate(effects);
    this.expected.set(effects, overlay);
  }

  /** Takes the effects of one change. Readers see none of them, and then all. */
  *take(all: readonly Effect[]): Work<void> {
    const effects = this.residency ? yield* this.residency.narrow(all) : all;
    if (!costsMore(effects, ONE_STEP)) {
      finish(this.write(effects));
      return this.prepareAfter(effects);
    }
    // The overlay hides every fact that is about to move, so the graph can follow at leisure.
    const shown = this.expected.has(all) ? all : effects;
    yield* this.expect(shown);
    this.view = new ImpliedView(this.expected.get(shown) as Overlay);
    this.state = ++states;
    this.expected.delete(shown);
    yield* this.write(effects);
    this.view = this.plainView;
    this.state = ++states;
  }

  /** Takes the effects of one change while nobody reads. */
  *write(effects: readonly Effect[]): Work<void> {
    // Deletions go first: a name may come back in another spelling, which is another fact.
    for (const { before, after } of effects) {
      if (before && !after) {
        this.forgetWhatRestsOn(before);
        this.graph.delete(before);
      }
      yield;
    }
    for (const { after } of effects) {
      if (after) {
        const isAlike = after.kind === 'tenant' && asTablesSee(this.graph.tenant(after.name)) === asTablesSee(after);
        if (!isAlike) this.forgetWhatRestsOn(after);
        this.graph.put(after);
      }
      yield;
    }
  }

  /** Makes small tables for the roles that have gained members or lost their table. A change hardly feels it, and a check would. */
  private prepareAfter(effects: readonly Effect[]): void {
    const { reach, graph } = this;
    const roles = reach.takeLatelyDropped();
    if (this.residency) return;
    for (const { after } of effects) {
      if (after?.kind === 'grant' && isMembership(after)) roles.add(graph.nodes.idOf(after.what));
    }
    const budget = reach.walked + STEPS_AFTER_A_CHANGE.inAll;
    for (const role of roles) {
      // The id of a role that has been removed may be another name's by now.
      const isInUse = graph.nodes.kindOf(role) === ROLE && graph.edges.firstOf(role, USER) !== 0;
      // A role on a resource has no table.
      if (!isInUse || isOnResource(graph.nodes.nameOf(role))) continue;
      if (reach.walked < budget) reach.makeTable(role, STEPS_AFTER_A_CHANGE.forOneRole);
    }
  }

  /** The ids of a tenant's own roles, and of those of the catalog that a grant mentions. */
  private *rolesAt(tenant: string): Iterable<number> {
    const { nodes } = this.graph;
    yield* nodes.ownedBy(tenant, 'role');
    for (const stem of catalogIn(this.graph)?.stems('role').slice(0, CATALOG_ROLES_AT_OPENING) ?? []) {
      const id = nodes.idOf(stem + tenant);
      if (id !== 0 && !nodes.isStored(id)) yield id;
    }
  }

  private roomForTables(): number {
    const { mostBytes, leastBytes, shareOfFacts } = ROOM_FOR_TABLES;
    return Math.min(mostBytes, Math.max(leastBytes, shareOfFacts * (this.residency?.bytesOfFacts ?? Infinity)));
  }

  private forgetWhatRestsOn(fact: Fact): void {
    const { reach } = this;
    this.state = ++states;
    const affected = descriptionOf(fact).affects(fact);
    switch (affected.on) {
      case 'holder':
      case 'granted':
      case 'user':
      case 'role':
        return this.forgetHolder(affected.name);
      case 'everybody':
        return reach.forgetAll();
      case 'trust':
        return reach.forgetBetween(providerOf(affected.trust), consumerOf(affected.trust));
      case 'tenant':
        return finish(this.forgetTenant(affected.name));
      case 'catalog': // The tables notice a new one by themselves.
      case 'usersOf': // A condition reads attributes at each check.
      case 'nobody':
        return;
      default:
        return affected satisfies never;
    }
  }

  private forgetHolder(name: string): void {
    if (kindOf(name) === 'role') this.reach.forgetRole(name);
    else this.plainMembers.forget(this.graph.nodes.idOf(name));
  }

  /** Drops the tables of a tenant's roles, and all others whose walk entered it, which takes one of its trusts. */
  private *forgetTenant(tenant: string): Work<void> {
    const { graph, reach } = this;
    reach.forgetDetoursOf(tenant);
    for (const fact of graph.anchoredAt(tenant)) {
      if (fact.kind === 'trust') reach.forgetBetween(providerOf(fact), consumerOf(fact));
      yield;
    }
    for (const roles of [graph.impliedAt(tenant), graph.nodes.ownedBy(tenant, 'role')]) {
      for (const role of roles) {
        reach.forget(role);
        yield;
      }
    }
  }
}

import { Moment } from '../../base/moment';
import { finish, type Work } from '../../base/work';
import { type Caller, credentialOf } from '../decisions/callers';
import { holds, type Question } from '../decisions/holdings';
import type { BoundTerm, Passed } from '../decisions/terms';
import type { Effect, Fact } from '../facts/facts';
import { ImpliedView } from '../facts/implied';
import { Overlay } from '../facts/overlay';
import { partitionOf } from '../facts/partitions';
import { consumerOf, providerOf } from '../facts/trusts';
import type { Facts, View } from '../facts/view';
import { costsMore } from '../facts/weight';
import { Graph } from './graph';
import { USER } from './nodes';
import { QuickCheck } from './quick-check';
import { Residency } from './residency';
import { type Reader, ResidentFacts } from './resident-facts';
import { RoleReach } from './role-reach';

/** Up to this many effects are taken in one step. */
const ONE_STEP = 2_000;

// Tables for every role of a deep hierarchy would cost its depth squared. These bound the steps taken for them.
const STEPS_PER_CHECK = 5_000;
const STEPS_AT_OPENING = { forOneRole: 50_000, inAll: 200_000, andForEachRole: 100 };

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
  private readonly quickCheck: QuickCheck;

  /** With `refuse` it holds only the partitions that it is given, and `view` calls that for any other. */
  constructor(
    private readonly clock: () => number,
    refuse?: (partition: string) => never,
  ) {
    this.residency = refuse && new Residency(this.graph);
    this.view = this.plainView = new ImpliedView(this.factsFor(refuse && { onUse: () => undefined, onMiss: refuse }));
    this.reach = new RoleReach(this.graph, this.view, clock);
    this.quickCheck = new QuickCheck(this.graph, this.view, this.reach, clock, this.residency);
  }

  /** For work that pauses. While a large change is being taken, its tenants are half-changed here. */
  factsFor(reader: Reader | undefined): Facts {
    if (!this.residency) return this.graph;
    if (!reader) throw new Error('A policy that holds only some tenants cannot be read without hearing of misses.');
    return new ResidentFacts(this.graph, this.residency, reader);
  }

  /** The answer, if it is at hand. Otherwise `decide` gives it. */
  lookUp(user: string, permission: string, question?: Question, missing?: number[]): boolean | undefined {
    if (question?.roles || this.view !== this.plainView) return undefined;
    return this.quickCheck.allows(user, permission, question, missing);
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

  boundWays(holder: number, permission: string): BoundTerm[][] | undefined {
    return this.quickCheck.boundWays(holder, permission);
  }

  /** Makes the tables that an answer needs, or walks. It may be given up at any step, but not paused. */
  *decide(user: string, permission: string, question?: Question): Work<boolean> {
    const missing: number[] = [];
    this.lookUp(user, permission, question, missing);
    const budget = this.reach.walked + STEPS_PER_CHECK;
    for (const role of missing) if (this.reach.walked < budget) yield* this.reach.refresh(role, STEPS_PER_CHECK);
    return (
      this.lookUp(user, permission, question) ??
      (yield* holds(this.view, user, permission, new Moment(this.clock), question))
    );
  }

  /** Takes a fact from a store's snapshot, before anything is asked. */
  load(fact: Fact): void {
    this.graph.put(fact);
  }

  /** Takes all facts of a partition, as they are at this policy's revision. No change may come meanwhile. */
  *admit(partition: string, facts: Iterable<Fact>): Work<void> {
    yield* (this.residency as Residency).admit(partition, facts);
    this.reach.forgetDependents(partition);
  }

  /** Drops partitions. No change may come meanwhile. */
  *evict(partitions: readonly string[]): Work<void> {
    const residency = this.residency as Residency;
    residency.disown(partitions);
    // A table that rests on one of them would not hear of its changes.
    this.reach.forgetAll();
    for (const partition of partitions) yield* residency.erase(partition);
  }

  /** Works out each role's permissions ahead of the first check that needs them. */
  *prepare(): Work<void> {
    let budget = STEPS_AT_OPENING.inAll;
    for (const tenant of this.graph.tenants()) {
      for (const role of this.graph.nodes.ownedBy(tenant.name, 'role')) {
        budget += STEPS_AT_OPENING.andForEachRole;
        const isWorthIt = this.reach.hasRoom && this.reach.walked < budget && this.graph.edges.firstOf(role, USER);
        if (isWorthIt) yield* this.reach.refresh(role, STEPS_AT_OPENING.forOneRole);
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
    if (!costsMore(effects, ONE_STEP)) return finish(this.write(effects));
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
        this.forgetWhatRestsOn(after);
        this.graph.put(after);
      }
      yield;
    }
  }

  private forgetWhatRestsOn(fact: Fact): void {
    const { graph, reach } = this;
    this.state = ++states;
    if (fact.kind === 'grant') reach.forget(graph.nodes.idOf(fact.to));
    else if (fact.kind === 'role') reach.forgetAround(fact.name);
    else if (fact.kind === 'settings' || fact.kind === 'catalog') reach.forgetAll();
    else if (fact.kind === 'trust' || fact.kind === 'answer') reach.forgetBetween(providerOf(fact), consumerOf(fact));
    else if (fact.kind === 'tenant') {
      for (const anchored of graph.anchoredAt(fact.name)) this.forgetWhatRestsOn(anchored);
      for (const id of graph.impliedAt(fact.name)) reach.forget(id);
    }
  }
}

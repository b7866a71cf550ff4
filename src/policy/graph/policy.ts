import { type Caller, credentialOf } from '../decisions/callers';
import { dormancyOf } from '../decisions/chains';
import { Draft } from '../facts/draft';
import type { Effect, Fact } from '../facts/facts';
import { Graph } from './graph';
import { PERMISSION, ROLE, USER } from './nodes';
import { RoleReach } from './role-reach';
import { holds } from '../decisions/holdings';
import { Moment } from '../../base/moment';
import { consumerOf } from '../facts/trusts';
import type { View } from '../facts/view';
import { finish, type Work } from '../../base/work';

/** Up to this many effects are taken in one step. */
const ONE_STEP = 2_000;

// Tables for every role of a deep hierarchy would cost its depth squared. These bound the names walked for them.
const WALKED_PER_CHECK = 5_000;
const WALKED_AT_OPENING = { inAll: 100_000, andForEachRole: 50 };

/** The policy that one process holds: it answers checks, and takes the effects of changes. */
export class Policy {
  /** What to read. Always a whole revision, also while a large change is being taken. */
  view: View;
  private readonly graph = new Graph();
  private readonly reach: RoleReach;

  constructor(private readonly clock: () => number) {
    this.view = this.graph;
    this.reach = new RoleReach(this.graph, clock);
  }

  allows(user: string, permission: string, activeRoles?: readonly string[]): boolean {
    if (activeRoles || this.view !== this.graph) return this.walk(user, permission, activeRoles);
    const { nodes } = this.graph;
    const holder = nodes.likelyIdOf(user);
    const wanted = nodes.likelyIdOf(permission);
    if (wanted === 0 || !this.leads(holder, wanted)) return false;
    return nodes.isReally(holder, user, USER) && nodes.isReally(wanted, permission, PERMISSION);
  }

  allowsCaller(caller: Caller, permission: string): boolean {
    const credential = credentialOf(this.view, caller, new Moment(this.clock));
    return credential !== undefined && this.allows(caller.user, permission, credential.roles);
  }

  /** Takes a fact from a store's snapshot, before anything is asked. */
  load(fact: Fact): void {
    this.graph.put(fact);
  }

  /** Works out each role's permissions ahead of the first check that needs them. */
  *prepare(): Work<void> {
    let budget = WALKED_AT_OPENING.inAll;
    for (const tenant of this.graph.tenants()) {
      for (const role of this.graph.nodes.ownedBy(tenant.name, 'role')) {
        budget += WALKED_AT_OPENING.andForEachRole;
        const isWorthIt = this.reach.hasRoom && this.reach.walked < budget && this.graph.edges.firstOf(role, USER);
        if (isWorthIt) this.reach.refresh(role);
        yield;
      }
    }
  }

  /** Takes the effects of one change. Readers see none of them, and then all. */
  *take(effects: readonly Effect[]): Work<void> {
    if (effects.length <= ONE_STEP) return finish(this.write(effects));
    // The draft hides every fact that is about to move, so the graph can follow at leisure.
    const draft = new Draft(this.graph);
    yield* draft.replay(effects);
    this.view = draft;
    yield* this.write(effects);
    this.view = this.graph;
  }

  /** Decides with no table. */
  private walk(user: string, permission: string, activeRoles?: readonly string[]): boolean {
    return finish(holds(this.view, user, permission, new Moment(this.clock), activeRoles));
  }

  private leads(holder: number, wanted: number): boolean {
    const { edges, nodes } = this.graph;
    const budget = this.reach.walked + WALKED_PER_CHECK;
    for (let edge = edges.firstTo(holder, ROLE); edge; edge = edges.nextTo(edge)) {
      if (this.reach.walked > budget) return this.walk(nodes.nameOf(holder), nodes.nameOf(wanted));
      if (this.reach.includes(edges.what(edge), wanted) && this.isInForce(edge)) return true;
    }
    if (!edges.firstTo(holder, PERMISSION)) return false;
    return this.isInForce(edges.idOf(wanted, holder, false)) || this.isInForce(edges.idOf(wanted, holder, true));
  }

  private isInForce(edge: number): boolean {
    const { edges } = this.graph;
    if (!edge) return false;
    return edges.isUnconditional(edge) || !dormancyOf(this.graph, edges.factOf(edge), new Moment(this.clock));
  }

  private *write(effects: readonly Effect[]): Work<void> {
    // Deletions go first: a name may come back in another spelling, which is another fact.
    const forgotten = new Set<string>();
    for (const { before, after } of effects) {
      if (before && !after) {
        this.forgetWhatRestsOn(before, forgotten);
        this.graph.delete(before);
      }
      yield;
    }
    for (const { after } of effects) {
      if (after) {
        this.forgetWhatRestsOn(after, forgotten);
        this.graph.put(after);
      }
      yield;
    }
  }

  private forgetWhatRestsOn(fact: Fact, forgotten: Set<string>): void {
    const { nodes } = this.graph;
    if (fact.kind === 'grant') this.reach.forget(nodes.idOf(fact.to));
    else if (fact.kind === 'role') this.reach.forget(nodes.idOf(fact.name));
    else if (fact.kind === 'settings') this.reach.forgetAll();
    else if (fact.kind === 'tenant') {
      for (const anchored of this.graph.anchoredAt(fact.name)) this.forgetWhatRestsOn(anchored, forgotten);
    } else if (fact.kind === 'trust' || fact.kind === 'answer') {
      // A trust bears only on chains that start in its consumer or pass through it.
      const consumer = consumerOf(fact);
      if (!forgotten.has(consumer)) for (const role of nodes.ownedBy(consumer, 'role')) this.reach.forget(role);
      forgotten.add(consumer);
    }
  }
}

import { effortSoFar } from '../../base/effort';
import { Moment } from '../../base/moment';
import { ALWAYS, isOpen, waysAcross } from '../decisions/chains';
import { belongsTo } from '../decisions/on-resources';
import { asChecked, type Passed, termOfPermission } from '../decisions/terms';
import type { GrantFact, NameFact } from '../facts/facts';
import { sameName, stemOf, tenantOf } from '../facts/names';
import { partitionOf } from '../facts/partitions';
import type { ResourceType } from '../facts/resource-types';
import { consumerOf, hasProvidersSay, isLetIn, liveTrustsBetween, providerOf } from '../facts/trusts';
import type { View } from '../facts/view';
import { bindWays, type BoundWays } from './bound-ways';
import type { Graph } from './graph';
import { PERMISSION, ROLE, USER } from './nodes';
import type { PlainMembers } from './plain-members';
import { NEVER, together, type Ways } from './reached';
import type { Residency } from './residency';
import { ResourceCheck, type Verdict } from './resource-check';
import type { RoleReach } from './role-reach';
import { STEPS_TO_JUDGE } from './role-walk';
import { Wanted } from './wanted';

/** Of a user with more memberships, only those are tried that could lead to the permission's tenant. */
const FEW_MEMBERSHIPS = 16;
/** Past so many to try, a walk from the permission's end is likely to be quicker. */
const MOST_MEMBERSHIPS = 8_192;
/** A tenant with more trusts and keys than this is not searched for its partners. */
const MOST_SEARCHED = 64;

/** What a check may walk for tables without anybody's being charged: a fraction of a millisecond. */
const STEPS_AT_ONCE = 2_000;
/** So short a walk costs less than asking, at each check, whether the role could matter. */
const STEPS_FOR_ANY_ROLE = 200;

/** Past so much spent on conditions, the rest are left to a walk, which can pause. */
const MOST_EFFORT = 50_000;

/** Decides from the roles' tables, and makes those that it lacks, in time that no stranger can stretch. */
export class QuickCheck {
  private effortEndsAt = 0;
  private mostSteps = 0;
  private stepsEndAt = 0;

  constructor(
    private readonly graph: Graph,
    private readonly view: View,
    private readonly reach: RoleReach,
    private readonly plainMembers: PlainMembers,
    private readonly clock: () => number,
    private readonly residency?: Residency,
  ) {}

  /** Whether a user holds a permission. It starts no walk once it has taken `mostSteps`, and makes none that is longer. */
  allows(user: string, permission: string, passed?: Passed, mostSteps = STEPS_AT_ONCE): Verdict {
    const { nodes } = this.graph;
    if (this.residency) return this.allowsIfHeld(this.residency, user, permission, passed, mostSteps);
    const holder = nodes.likelyIdOf(user);
    const wanted = new Wanted(this.graph, this.reach.shared, permission, false);
    if (holder === 0) return false;
    const plainly = this.allowsPlainly(holder, wanted, passed);
    if (plainly !== undefined) return plainly && sameName(nodes.nameOf(holder), user);
    return this.decide(holder, wanted, passed, mostSteps) && nodes.isReally(holder, user, USER);
  }

  /** As `allows`, for the id of a live user, where everything is held. */
  allowsHolder(holder: number, permission: string, passed: Passed): Verdict {
    const wanted = new Wanted(this.graph, this.reach.shared, permission, false);
    return this.allowsPlainly(holder, wanted, passed) ?? this.decide(holder, wanted, passed, STEPS_AT_ONCE);
  }

  /** All the ways from a live user to a permission, if they are few, and only a change can alter them. */
  boundWays(holder: number, permission: string): BoundWays | undefined {
    const { graph, reach } = this;
    const { edges, nodes } = graph;
    const wanted = new Wanted(graph, reach.shared, permission, true);
    if (wanted.type || wanted.hasOwnCondition) return undefined;
    if (!wanted.isReal || this.directGrants(holder, wanted).length > 0) return undefined;
    let found: Ways | undefined = NEVER;
    for (let edge = edges.firstTo(holder, ROLE), count = 0; ; edge = edges.nextTo(edge)) {
      const role = edge ? edges.what(edge) : graph.everyoneOf(holder);
      if (!role) break;
      const ways = count++ <= FEW_MEMBERSHIPS && reach.isLasting(role) && reach.waysTo(role, wanted);
      if (!ways || (ways.length > 0 && edge && !edges.isUnconditional(edge))) return undefined;
      found = together(found, ways);
      if (!found) return undefined;
      if (!edge) break;
    }
    return bindWays(this.view, found, nodes.factOf(holder) as NameFact, wanted.owner);
  }

  private allowsPlainly(holder: number, wanted: Wanted, passed: Passed | undefined): Verdict {
    if (wanted.number === 0 || wanted.hasOwnCondition || wanted.typeFor(passed)) return undefined;
    return this.plainMembers.allows(holder, wanted);
  }

  /** Here a likely id is not enough to deny, since a name that has no id may only not be loaded. */
  private allowsIfHeld(
    residency: Residency,
    user: string,
    permission: string,
    passed: Passed | undefined,
    mostSteps: number,
  ): Verdict {
    const { nodes } = this.graph;
    const holder = nodes.idOf(user);
    const wanted = new Wanted(this.graph, this.reach.shared, permission, true);
    if (!(holder ? residency.holdsNode(holder) : residency.holds(partitionOf(user)))) return undefined;
    const id = wanted.number === 0 ? wanted.id : 0;
    const isOfHome = wanted.number !== 0 && nodes.isKnown(holder) && wanted.isOwnedBy(nodes.tenantNameOf(holder));
    if (!isOfHome && !(id ? residency.holdsNode(id) : residency.holds(partitionOf(permission)))) return undefined;
    return nodes.isLive(holder, USER) && this.decide(holder, wanted, passed, mostSteps);
  }

  private decide(holder: number, wanted: Wanted, passed: Passed | undefined, mostSteps: number): Verdict {
    if (!wanted.mayExist) return false;
    const endsAt = (this.effortEndsAt = effortSoFar() + MOST_EFFORT);
    this.mostSteps = mostSteps;
    this.stepsEndAt = this.reach.walked + mostSteps;
    const type = wanted.typeFor(passed);
    const verdict = type ? this.leadsFor(type, holder, wanted, passed!) : this.leads(holder, wanted, passed);
    if (verdict && this.meetsOwnCondition(holder, wanted, passed)) return wanted.isReal;
    return verdict === undefined || effortSoFar() > endsAt ? undefined : false;
  }

  /** Every chain must meet it, so the tables need not hold it. */
  private meetsOwnCondition(holder: number, wanted: Wanted, passed: Passed | undefined): boolean {
    if (!wanted.hasOwnCondition) return true;
    const term = termOfPermission(this.view, stemOf(wanted.name) + wanted.owner)!;
    return this.isMet([[term]], holder, wanted, passed);
  }

  /** As `leads`, for a resource of the type that the permission is about. */
  private leadsFor(type: ResourceType, holder: number, wanted: Wanted, passed: Passed): Verdict {
    if (!belongsTo(type, passed.resource, wanted.owner)) return false;
    const byWholeRoles = this.leads(holder, wanted, passed);
    if (byWholeRoles) return true;
    const onResource = new ResourceCheck(this.graph, this.view, this.reach, {
      holder,
      wanted,
      isMet: (ways) => this.isMet(ways, holder, wanted, passed),
      counts: (grant, start) => this.countsFrom(start, grant, holder, wanted, passed),
      leadsFrom: (role) => this.leadsFrom(role, holder, wanted, passed),
    }).allows(type, passed.resource);
    return onResource === false ? byWholeRoles : onResource;
  }

  private leads(holder: number, wanted: Wanted, passed: Passed | undefined): Verdict {
    const { graph } = this;
    const byMembership = this.leadsByMembership(holder, wanted, passed);
    if (byMembership) return true;
    const everyone = graph.everyoneOf(holder);
    const byEveryone = everyone !== 0 && this.leadsFrom(everyone, holder, wanted, passed);
    if (byEveryone) return true;
    const hasDirect = graph.edges.firstTo(holder, PERMISSION) !== 0;
    if (hasDirect && this.directGrants(holder, wanted).some((edge) => this.counts(edge, holder, wanted, passed))) {
      return true;
    }
    return byMembership === undefined ? undefined : byEveryone;
  }

  private leadsByMembership(holder: number, wanted: Wanted, passed: Passed | undefined): Verdict {
    const { edges } = this.graph;
    let verdict: Verdict = false;
    for (let edge = edges.firstTo(holder, ROLE), count = 0; edge; edge = edges.nextTo(edge)) {
      const fewer = count === FEW_MEMBERSHIPS && this.membershipsToward(holder, wanted.owner);
      if (fewer) return this.leadsByOneOf(fewer, holder, wanted, passed);
      if (count++ === MOST_MEMBERSHIPS) return undefined;
      const byThis = this.leadsFrom(edges.what(edge), holder, wanted, passed);
      if (byThis && this.counts(edge, holder, wanted, passed)) return true;
      if (byThis === undefined) verdict = undefined;
    }
    return verdict;
  }

  private leadsByOneOf(lists: Iterable<number>[], holder: number, wanted: Wanted, passed: Passed | undefined): Verdict {
    let verdict: Verdict = false;
    let count = 0;
    for (const memberships of lists) {
      for (const edge of memberships) {
        if (count++ === MOST_MEMBERSHIPS) return undefined;
        const byThis = this.leadsFrom(this.graph.edges.what(edge), holder, wanted, passed);
        if (byThis && this.counts(edge, holder, wanted, passed)) return true;
        if (byThis === undefined) verdict = undefined;
      }
    }
    return verdict;
  }

  /** A user's memberships in a provider, and in the tenants that it has let in. Nothing if those may be many. */
  private membershipsToward(holder: number, provider: string): Iterable<number>[] | undefined {
    const starts = new Set([provider]);
    let seen = 0;
    for (const fact of this.graph.anchoredAt(provider)) {
      if (++seen > MOST_SEARCHED) return undefined;
      const isWayIn = fact.kind === 'trust' && providerOf(fact) === provider && hasProvidersSay(this.view, fact);
      if (isWayIn) starts.add(consumerOf(fact));
    }
    const byTenant = this.graph.wideUsers.membershipsOf(holder);
    return [...starts].map((start) => byTenant.get(start) ?? []);
  }

  private leadsFrom(role: number, holder: number, wanted: Wanted, passed: Passed | undefined): Verdict {
    const ways = this.reach.waysTo(role, wanted) ?? this.workOut(role, wanted);
    return ways === ALWAYS || (ways && ways.length > 0 && this.isMet(ways, holder, wanted, passed));
  }

  private workOut(role: number, wanted: Wanted): Ways | undefined {
    const { reach, graph } = this;
    if (reach.walked >= this.stepsEndAt) return undefined;
    if (this.residency?.holdsNode(role) === false) {
      reach.walked += STEPS_TO_JUDGE;
      return wanted.owner && isLetIn(this.view, tenantOf(graph.nodes.nameOf(role)), wanted.owner) ? undefined : NEVER;
    }
    const ways = reach.workOut(role, wanted, STEPS_FOR_ANY_ROLE);
    if (ways) return ways;
    reach.walked += STEPS_TO_JUDGE;
    return this.couldLead(role, wanted.owner) ? reach.workOut(role, wanted, this.mostSteps) : NEVER;
  }

  /** A chain leaves its tenant only toward a provider that has had a say. So a stranger's roles need no table. */
  private couldLead(role: number, provider: string): boolean {
    const { view } = this;
    const start = tenantOf(this.graph.nodes.nameOf(role));
    if (start === provider) return true;
    const trusts = liveTrustsBetween(view, provider, start, new Moment(this.clock));
    return trusts.some((trust) => hasProvidersSay(view, trust));
  }

  private directGrants(holder: number, wanted: Wanted): number[] {
    const { edges } = this.graph;
    return [edges.idOf(wanted.id, holder, false), edges.idOf(wanted.id, holder, true)].filter((edge) => edge !== 0);
  }

  private counts(edge: number, holder: number, wanted: Wanted, passed: Passed | undefined): boolean {
    if (this.graph.edges.isUnconditional(edge)) return true;
    const grant = this.graph.edges.factOf(edge);
    return this.countsFrom(tenantOf(grant.what), grant, holder, wanted, passed);
  }

  private countsFrom(start: string, grant: GrantFact, holder: number, wanted: Wanted, passed?: Passed): boolean {
    const ways = waysAcross(this.view, grant, start, new Moment(this.clock));
    return typeof ways !== 'string' && this.isMet(ways, holder, wanted, passed);
  }

  private isMet(ways: Ways, holder: number, wanted: Wanted, passed: Passed | undefined): boolean {
    if (ways === ALWAYS) return true;
    const asked = { owner: wanted.owner, resource: passed?.resource, context: passed?.context };
    const { moment, meets } = asChecked(this.view, this.graph.nodes.factOf(holder), new Moment(this.clock), asked);
    return isOpen(ways, { moment, meets: (term) => effortSoFar() <= this.effortEndsAt && meets(term) });
  }
}

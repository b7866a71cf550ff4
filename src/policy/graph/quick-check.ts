import { effortSoFar } from '../../base/effort';
import { Moment } from '../../base/moment';
import { conditionOf } from '../conditions';
import { ALWAYS, isOpen, type Way, waysAcross } from '../decisions/chains';
import { asChecked, BoundTerm, type Passed } from '../decisions/terms';
import { isWithin } from '../decisions/ways';
import type { NameFact } from '../facts/facts';
import { tenantOf } from '../facts/names';
import { partitionOf } from '../facts/partitions';
import { hasProvidersSay, isLetIn, liveTrustsBetween } from '../facts/trusts';
import type { View } from '../facts/view';
import type { Graph } from './graph';
import { PERMISSION, ROLE, USER } from './nodes';
import type { Residency } from './residency';
import type { RoleReach } from './role-reach';

/** Any tenant can give a user memberships. Past so many, a walk from the permission's end is quicker. */
const MOST_MEMBERSHIPS = 256;

/** Past so much spent on conditions, the rest are left to a walk, which can pause. */
const MOST_EFFORT = 50_000;

/** So few are evaluated with no look at the effort. */
const MOST_BOUND_TERMS = 4;

/** Decides from the roles' tables alone, in time that no stranger can stretch. */
export class QuickCheck {
  private effortEndsAt = 0;

  constructor(
    private readonly graph: Graph,
    private readonly view: View,
    private readonly reach: RoleReach,
    private readonly clock: () => number,
    private readonly residency?: Residency,
  ) {}

  /** Whether a user holds a permission, or nothing if the tables cannot tell. `missing` gets the roles that lack one. */
  allows(user: string, permission: string, passed?: Passed, missing?: number[]): boolean | undefined {
    const { nodes } = this.graph;
    if (this.residency) return this.allowsIfHeld(this.residency, user, permission, passed, missing);
    const holder = nodes.likelyIdOf(user);
    const wanted = this.graph.catalog() ? this.idOfPermission(permission) : nodes.likelyIdOf(permission);
    if (wanted === 0 || holder === 0) return false;
    const verdict = this.leadsInTime(holder, wanted, passed, missing);
    return verdict && nodes.isReally(holder, user, USER) && nodes.isReally(wanted, permission, PERMISSION);
  }

  /** As `allows`, for the id of a live user, where everything is held. */
  allowsHolder(holder: number, permission: string, passed: Passed): boolean | undefined {
    const { nodes } = this.graph;
    const wanted = this.graph.catalog() ? this.idOfPermission(permission) : nodes.likelyIdOf(permission);
    if (wanted === 0) return false;
    return this.leadsInTime(holder, wanted, passed) && nodes.isReally(wanted, permission, PERMISSION);
  }

  /** All the ways from a live user to a permission, if they are few, and only a change can alter them. */
  boundWays(holder: number, permission: string): BoundTerm[][] | undefined {
    const { graph, reach } = this;
    const { edges, nodes } = graph;
    const wanted = this.idOfPermission(permission);
    if (wanted === 0 || !nodes.isLive(wanted, PERMISSION)) return undefined;
    if (edges.idOf(wanted, holder, false) !== 0 || edges.idOf(wanted, holder, true) !== 0) return undefined;
    const found: Way[] = [];
    for (let edge = edges.firstTo(holder, ROLE), count = 0; ; edge = edges.nextTo(edge)) {
      const role = edge ? edges.what(edge) : graph.everyoneOf(holder);
      if (!role) break;
      const ways = ++count <= MOST_MEMBERSHIPS && reach.isLasting(role) && reach.waysTo(role, wanted);
      if (!ways || (ways.length > 0 && edge && !edges.isUnconditional(edge))) return undefined;
      for (const way of ways) if (!found.some((each) => isWithin(each, way))) found.push(way);
      if (found.length > MOST_BOUND_TERMS) return undefined;
      if (!edge) break;
    }
    const terms = found.flat();
    if (terms.length > MOST_BOUND_TERMS || terms.some(({ when }) => conditionOf(when).reads.now)) return undefined;
    const [user, owner] = [nodes.factOf(holder) as NameFact, nodes.tenantNameOf(wanted)];
    return found.map((way) => way.map((term) => new BoundTerm(this.view, term, user, owner)));
  }

  /** Here a likely id is not enough to deny, since a name that has no id may only not be loaded. */
  private allowsIfHeld(
    residency: Residency,
    user: string,
    permission: string,
    passed?: Passed,
    missing?: number[],
  ): boolean | undefined {
    const { nodes } = this.graph;
    const holder = nodes.idOf(user);
    let wanted = nodes.idOf(permission);
    if (!(holder ? residency.holdsNode(holder) : residency.holds(partitionOf(user)))) return undefined;
    if (!(wanted ? residency.holdsNode(wanted) : residency.holds(partitionOf(permission)))) return undefined;
    if (!nodes.isKnown(wanted)) wanted = this.idOfPermission(permission);
    return (
      nodes.isLive(holder, USER) &&
      nodes.isLive(wanted, PERMISSION) &&
      this.leadsInTime(holder, wanted, passed, missing)
    );
  }

  private leadsInTime(holder: number, wanted: number, passed?: Passed, missing?: number[]): boolean | undefined {
    const endsAt = (this.effortEndsAt = effortSoFar() + MOST_EFFORT);
    const verdict = this.leads(holder, wanted, passed, missing);
    return !verdict && effortSoFar() > endsAt ? undefined : verdict;
  }

  /** A permission of the catalog has no id until it is first needed. */
  private idOfPermission(name: string): number {
    const id = this.graph.nodes.idOf(name);
    if (this.graph.nodes.isKnown(id)) return id;
    const implied = this.view.name(name);
    return implied ? this.graph.idOfKnown(implied.name) : 0;
  }

  private leads(holder: number, wanted: number, passed?: Passed, missing?: number[]): boolean | undefined {
    const { graph, reach } = this;
    const { edges, nodes } = graph;
    let verdict: false | undefined = false;
    let unrelatedHome = -1;
    let count = 0;
    // The user's memberships, and then with no edge its home's `tenant.everyone`.
    for (let edge = edges.firstTo(holder, ROLE); ; edge = edges.nextTo(edge)) {
      if (++count > MOST_MEMBERSHIPS) return void missing?.splice(0);
      const role = edge ? edges.what(edge) : graph.everyoneOf(holder);
      if (!role) break;
      const ways = reach.waysTo(role, wanted);
      if (ways) {
        const isReached = ways.length > 0 && this.isMet(ways, holder, wanted, passed);
        if (isReached && (!edge || this.counts(edge, holder, wanted, passed))) return true;
      } else if (this.residency?.holdsNode(role) === false) {
        if (isLetIn(this.view, tenantOf(nodes.nameOf(role)), nodes.tenantNameOf(wanted))) verdict = undefined;
      } else if (nodes.homeOf(role) !== unrelatedHome) {
        if (this.couldLead(role, wanted)) verdict = void missing?.push(role);
        else unrelatedHome = nodes.homeOf(role) || -1;
      }
      if (!edge) break;
    }
    if (!edges.firstTo(holder, PERMISSION)) return verdict;
    const direct = [edges.idOf(wanted, holder, false), edges.idOf(wanted, holder, true)];
    return direct.some((edge) => edge !== 0 && this.counts(edge, holder, wanted, passed)) || verdict;
  }

  /** A chain leaves its tenant only toward a provider that has had a say. So a stranger's roles need no table. */
  private couldLead(role: number, wanted: number): boolean {
    const { view } = this;
    const [start, provider] = [tenantOf(this.graph.nodes.nameOf(role)), tenantOf(this.graph.nodes.nameOf(wanted))];
    if (start === provider) return true;
    const trusts = liveTrustsBetween(view, provider, start, new Moment(this.clock));
    return trusts.some((trust) => hasProvidersSay(view, trust));
  }

  private counts(edge: number, holder: number, wanted: number, passed: Passed | undefined): boolean {
    if (this.graph.edges.isUnconditional(edge)) return true;
    const grant = this.graph.edges.factOf(edge);
    const ways = waysAcross(this.view, grant, tenantOf(grant.what), new Moment(this.clock));
    return typeof ways !== 'string' && this.isMet(ways, holder, wanted, passed);
  }

  private isMet(ways: readonly Way[], holder: number, wanted: number, passed: Passed | undefined): boolean {
    if (ways === ALWAYS) return true;
    const { nodes } = this.graph;
    const asked = { owner: nodes.tenantNameOf(wanted), resource: passed?.resource, context: passed?.context };
    const { moment, meets } = asChecked(this.view, nodes.factOf(holder), new Moment(this.clock), asked);
    return isOpen(ways, { moment, meets: (term) => effortSoFar() <= this.effortEndsAt && meets(term) });
  }
}

import { consumerOf, couldEverLead, providerOf } from '../facts/trusts';
import type { View } from '../facts/view';
import type { Nodes } from './nodes';
import type { Wanted } from './wanted';

/** A tenant with more trusts and keys than this is not searched while a check waits. */
const MOST_SEARCHED = 64;
const MOST_REMEMBERED = 100_000;
const TENANT_NUMBERS = 2 ** 26;

/** The tenants that one has a trust with. Nothing if they may be many. */
function partnersOf(view: View, tenant: string): string[] | undefined {
  const partners: string[] = [];
  let seen = 0;
  for (const fact of view.anchoredAt(tenant)) {
    if (++seen > MOST_SEARCHED) return undefined;
    if (fact.kind === 'trust') partners.push(providerOf(fact) === tenant ? consumerOf(fact) : providerOf(fact));
  }
  return partners;
}

/** Whether chains between two held tenants could pass a third. If not, a table that lacks other tenants is whole for them. */
export class Detours {
  /** By pair of tenants, the `time` of a search, which is negative if it found none. */
  private readonly known = new Map<number, number>();
  /** By a tenant's number, the `time` up to which searches for it are outdated. */
  private readonly outdatedAt = new Map<number, number>();
  private time = 1;

  constructor(
    private readonly nodes: Nodes,
    private readonly view: View,
  ) {}

  mayExist(role: number, wanted: Wanted): boolean {
    const { nodes, known, outdatedAt } = this;
    const [start, provider] = [nodes.homeOf(role), nodes.givenNumberOf(wanted.owner)];
    // A chain never returns to the tenant where it started. A tenant with no number does not exist.
    if (start === provider || provider === 0) return false;
    const pair = start * TENANT_NUMBERS + provider;
    const searched = known.get(pair) ?? 0;
    if (Math.abs(searched) > Math.max(outdatedAt.get(start) ?? 0, outdatedAt.get(provider) ?? 0)) return searched > 0;
    if (known.size >= MOST_REMEMBERED) known.clear();
    const answer = this.search(nodes.tenantNameOf(role), wanted.owner);
    known.set(pair, answer ? this.time : -this.time);
    return answer;
  }

  /** When one of a tenant's trusts changes, or its number is given back. */
  forget(tenant: string): void {
    if (this.known.size > 0) this.outdatedAt.set(this.nodes.givenNumberOf(tenant), this.time++);
  }

  /** The last tenant before the provider needs a trust with each of the two. */
  private search(start: string, provider: string): boolean {
    const { view } = this;
    if (!couldEverLead(view, start, provider)) return false;
    const isBetween = (third: string): boolean =>
      third !== start &&
      third !== provider &&
      couldEverLead(view, start, third) &&
      couldEverLead(view, third, provider);
    return (partnersOf(view, start) ?? partnersOf(view, provider))?.some(isBetween) ?? true;
  }
}

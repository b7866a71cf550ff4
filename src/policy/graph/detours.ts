import { consumerOf, couldEverLead, providerOf } from '../facts/trusts';
import type { View } from '../facts/view';
import type { Nodes } from './nodes';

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
  private readonly known = new Map<number, boolean>();

  constructor(
    private readonly nodes: Nodes,
    private readonly view: View,
  ) {}

  mayExist(role: number, permission: number): boolean {
    const { nodes, known } = this;
    const [start, provider] = [nodes.homeOf(role), nodes.homeOf(permission)];
    // A chain never returns to the tenant where it started.
    if (start === provider) return false;
    const pair = start * TENANT_NUMBERS + provider;
    let answer = known.get(pair);
    if (answer !== undefined) return answer;
    if (known.size >= MOST_REMEMBERED) known.clear();
    known.set(pair, (answer = this.search(nodes.tenantNameOf(role), nodes.tenantNameOf(permission))));
    return answer;
  }

  /** When a trust is stated, or tenants' numbers are given back. */
  forget(): void {
    this.known.clear();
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

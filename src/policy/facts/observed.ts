import { descriptionOf } from '../kinds/table';
import {
  type CatalogFact,
  type Fact,
  type FactOf,
  type GrantFact,
  idOf,
  isName,
  type NameFact,
  partiesOf,
  PLATFORM,
  type Ref,
  type SideFact,
  type TenantFact,
  type TrustRef,
} from './facts';
import { LISTS, listsOf } from './lookups';
import { fold, type NameKind } from './names';
import { chargeOf, type Tallied } from './usage';
import { type Facts, type Gaps, type Granted, type Grantee } from './view';

export interface Observer {
  /** Hears of a tenant, or of one of its names, for each look-up. `*` stands for all. */
  onTenant(name: string): void;
  /** Hears of each look-up by a key that `lookupsOf` gives for the facts that bear on it. */
  onLookup?(key: string): void;
  /** May put its own iterator between a list and its reader. */
  onList?<F>(list: Iterable<F>): Iterable<F>;
}

const spellingKey = (name: string): string => `spelling\t${fold(name)}`;
const usageKey = (tenant: string): string => `usage\t${tenant}`;

/** The look-ups whose answers change when a fact comes or goes. */
export function lookupsOf(fact: Fact): string[] {
  const keys = [idOf(fact), ...listsOf(fact)];
  if (fact.kind === 'tenant' || isName(fact)) keys.push(spellingKey(fact.name));
  const charge = chargeOf(fact);
  return charge ? [...keys, usageKey(charge[0])] : keys;
}

/** A fact of the platform needs none: its change touches every tenant. */
function tenantBehind(ref: Ref, found: Fact | undefined): string | undefined {
  if (ref.kind === 'grant') return ref.what;
  const [name] = descriptionOf(ref).namesInRef(ref) ?? [];
  if (name !== undefined) return name === PLATFORM ? undefined : name;
  // It is found by an id alone, as a key is. If there is none, any tenant could make it.
  return found ? partiesOf(found)[0] : PLATFORM;
}

/** Facts that tell what is read from them. */
export class Observed implements Facts {
  constructor(
    private readonly base: Facts,
    private readonly observer: Observer,
  ) {}

  get gaps(): Gaps | undefined {
    return this.base.gaps;
  }

  catalog(): CatalogFact | undefined {
    return this.base.catalog();
  }

  tenant(name: string): TenantFact | undefined {
    this.observer.onLookup?.(spellingKey(name));
    return this.at(name).tenant(name);
  }

  name(name: string): NameFact | undefined {
    this.observer.onLookup?.(spellingKey(name));
    return this.at(name).name(name);
  }

  find<R extends Ref>(ref: R): FactOf<R> | undefined {
    const fact = this.base.find(ref);
    const tenant = tenantBehind(ref, fact);
    if (tenant !== undefined) this.observer.onTenant(tenant);
    this.observer.onLookup?.(idOf(ref));
    return fact;
  }

  tenants(): Iterable<TenantFact> {
    return this.listed(this.at(PLATFORM).tenants());
  }

  names(tenant: string, kind: NameKind): Iterable<NameFact> {
    this.observer.onLookup?.(LISTS.names(tenant, kind));
    return this.listed(this.at(tenant).names(tenant, kind));
  }

  ownRoles(stem: string): Iterable<NameFact> {
    return this.listed(this.at(PLATFORM).ownRoles(stem));
  }

  grantsTo(to: string, kind: Granted): Iterable<GrantFact> {
    this.observer.onLookup?.(LISTS.to(to, kind));
    return this.listed(this.at(to).grantsTo(to, kind));
  }

  grantsOf(what: string, kind: Grantee): Iterable<GrantFact> {
    this.observer.onLookup?.(LISTS.of(what, kind));
    return this.listed(this.at(what).grantsOf(what, kind));
  }

  grantsOn(trust: TrustRef): Iterable<GrantFact> {
    this.observer.onLookup?.(LISTS.on(trust));
    return this.listed(this.at(trust.trustor).grantsOn(trust));
  }

  anchoredAt(name: string): Iterable<SideFact> {
    this.observer.onLookup?.(LISTS.anchor(name));
    return this.listed(this.at(name).anchoredAt(name));
  }

  usage(tenant: string, kind: Tallied): number {
    this.observer.onLookup?.(usageKey(tenant));
    return this.at(tenant).usage(tenant, kind);
  }

  private at(name: string): Facts {
    this.observer.onTenant(name);
    return this.base;
  }

  private listed<F>(list: Iterable<F>): Iterable<F> {
    return this.observer.onList ? this.observer.onList(list) : list;
  }
}

import { dropFrom, entryOf } from '../../base/collections';
import {
  anchorsOf,
  type Effect,
  type Fact,
  type FactOf,
  type GrantFact,
  idOf,
  isName,
  type NameFact,
  type Ref,
  type SideFact,
  type TenantFact,
  type TrustRef,
} from './facts';
import { fold, kindOf, type NameKind, tenantOf } from './names';
import { trustUnder } from './trusts';
import { type QuotaKind, Tally } from './usage';
import { defined, sameJson } from '../../base/values';
import type { View } from './view';
import type { Work } from '../../base/work';

const LISTS = {
  tenants: 'tenants',
  names: (tenant: string, kind: NameKind): string => `names\t${kind}\t${tenant}`,
  to: (name: string, kind?: NameKind): string => `to\t${kind}\t${name}`,
  of: (name: string, kind?: NameKind): string => `of\t${kind}\t${name}`,
  on: (trust: TrustRef): string => idOf({ ...trust, kind: 'trust' }),
  anchor: (name: string): string => `anchor\t${name}`,
};

function listsOf(fact: Fact): string[] {
  if (fact.kind === 'tenant') return [LISTS.tenants];
  if (isName(fact)) return [LISTS.names(tenantOf(fact.name), fact.kind)];
  if (fact.kind !== 'grant') return anchorsOf(fact).map(LISTS.anchor);
  const trust = trustUnder(fact);
  return [
    LISTS.to(fact.to, kindOf(fact.what)),
    LISTS.of(fact.what, kindOf(fact.to)),
    ...(trust ? [LISTS.on(trust)] : []),
  ];
}

/**
 * Changes laid over a view, which stays as it is. Rules write to a draft, so a refusal has nothing
 * to undo, and a preview or the past can be read like the present.
 */
export class Draft implements View {
  /** Whether a removal found nothing to remove. */
  hasMissedRemoval = false;
  private readonly changed = new Map<string, Effect>();
  private readonly spellings = new Map<string, TenantFact | NameFact | undefined>();
  private readonly additions = new Map<string, Set<string>>();
  private readonly tally = new Tally();

  /** `onRead` hears of each tenant or name that is looked up in the base; `*` stands for all. */
  constructor(
    readonly base: View,
    private readonly onRead?: (name: string) => void,
  ) {}

  put(fact: Fact): void {
    this.write(fact, defined(fact));
  }

  /** Puts a fact that only mentions fewer names than before. A long scope is then not indexed anew for each. */
  narrow(fact: SideFact): void {
    const effect = this.changed.get(idOf(fact));
    if (effect?.after) effect.after = fact;
    else this.put(fact);
  }

  delete(ref: Ref): void {
    this.write(ref, undefined);
  }

  /** Each changed fact once, with what it was and what it has become. */
  *effects(): Work<Effect[]> {
    const effects: Effect[] = [];
    for (const effect of this.changed.values()) {
      if (!sameJson(effect.before, effect.after)) effects.push(defined(effect));
      yield;
    }
    return effects;
  }

  /** Lays effects over the view, or takes them back. */
  *replay(effects: readonly Effect[], toward: 'after' | 'before' = 'after'): Work<void> {
    // Deletions go first: a name may come back in another spelling, which is another fact.
    for (const effect of effects) {
      const gone = effect[toward] ? undefined : (effect.before ?? effect.after);
      if (gone) this.delete(gone);
      yield;
    }
    for (const effect of effects) {
      const fact = effect[toward];
      if (fact) this.put(fact);
      yield;
    }
  }

  tenant(name: string): TenantFact | undefined {
    const key = fold(name);
    if (!this.spellings.has(key)) return this.baseAt(name).tenant(name);
    const fact = this.spellings.get(key);
    return fact?.kind === 'tenant' ? fact : undefined;
  }

  name(name: string): NameFact | undefined {
    const key = fold(name);
    if (!this.spellings.has(key)) return this.baseAt(name).name(name);
    const fact = this.spellings.get(key);
    return fact?.kind === 'tenant' ? undefined : fact;
  }

  find<R extends Ref>(ref: R): FactOf<R> | undefined {
    const effect = this.changed.get(idOf(ref));
    return (effect ? effect.after : this.findInBase(ref)) as FactOf<R> | undefined;
  }

  tenants(): Iterable<TenantFact> {
    return this.list(LISTS.tenants, this.baseAt('*').tenants());
  }

  names(tenant: string, kind: NameKind): Iterable<NameFact> {
    return this.list(LISTS.names(tenant, kind), this.baseAt(tenant).names(tenant, kind));
  }

  grantsTo(to: string, kind: 'role' | 'permission'): Iterable<GrantFact> {
    return this.list(LISTS.to(to, kind), this.baseAt(to).grantsTo(to, kind));
  }

  grantsOf(what: string, kind: 'user' | 'role'): Iterable<GrantFact> {
    return this.list(LISTS.of(what, kind), this.baseAt(what).grantsOf(what, kind));
  }

  grantsOn(trust: TrustRef): Iterable<GrantFact> {
    return this.list(LISTS.on(trust), this.baseAt(trust.trustor).grantsOn(trust));
  }

  anchoredAt(name: string): Iterable<SideFact> {
    return this.list(LISTS.anchor(name), this.baseAt(name).anchoredAt(name));
  }

  usage(tenant: string, kind: QuotaKind): number {
    return this.baseAt(tenant).usage(tenant, kind) + this.tally.of(tenant, kind);
  }

  private baseAt(name: string): View {
    this.onRead?.(name);
    return this.base;
  }

  private findInBase(ref: Ref): Fact | undefined {
    const fact: Fact | undefined = this.base.find(ref);
    if (ref.kind === 'grant') this.onRead?.(ref.what);
    else if (ref.kind === 'key') this.onRead?.(fact?.kind === 'key' ? fact.user : '*');
    else if (ref.kind === 'domain') this.onRead?.(fact?.kind === 'domain' ? fact.tenant : '*');
    else if ('name' in ref) this.onRead?.(ref.name);
    else if ('trustor' in ref) this.onRead?.(ref.trustor);
    else if ('tenant' in ref) this.onRead?.(ref.tenant);
    return fact;
  }

  private *list<F extends Fact>(list: string, inBase: Iterable<F>): Iterable<F> {
    for (const fact of inBase) if (this.changed.size === 0 || !this.changed.has(idOf(fact))) yield fact;
    for (const id of this.additions.get(list) ?? []) {
      const fact = this.changed.get(id)?.after;
      if (fact) yield fact as F;
    }
  }

  private write(ref: Ref, fact: Fact | undefined): void {
    const id = idOf(ref);
    const earlier = this.changed.get(id);
    const current = earlier ? earlier.after : this.findInBase(ref);
    if (!current && !fact) return void (this.hasMissedRemoval = true);
    this.changed.set(id, { before: earlier ? earlier.before : current, after: fact });

    if (earlier?.after) for (const list of listsOf(earlier.after)) dropFrom(this.additions, list, id);
    if (fact) for (const list of listsOf(fact)) entryOf(this.additions, list, () => new Set()).add(id);
    if (ref.kind === 'tenant' || isName(ref))
      this.spellings.set(fold(ref.name), fact as TenantFact | NameFact | undefined);
    this.tally.count(current, -1);
    this.tally.count(fact, 1);
  }
}

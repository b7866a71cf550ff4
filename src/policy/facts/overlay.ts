import { dropFrom, entryOf } from '../../base/collections';
import { BYTES, hold } from '../../base/held';
import { defined, sameJson } from '../../base/values';
import type { Work } from '../../base/work';
import {
  type CatalogFact,
  type Effect,
  type Fact,
  factIn,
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
import { LISTS, listsOf } from './lookups';
import { fold, type NameKind } from './names';
import { type Tallied, Tally } from './usage';
import { type Facts, type Gaps, type Granted, type Grantee } from './view';
import { bytesOf } from './weight';

/** Facts laid over others, which stay as they are. */
export class Overlay implements Facts {
  private readonly changed = new Map<string, Effect>();
  private readonly spellings = new Map<string, TenantFact | NameFact | undefined>();
  /** By list. Most lists gain one fact, and a set for each would double the cost of a large change. */
  private readonly additions = new Map<string, Set<string>>();
  private readonly singleAdditions = new Map<string, string>();
  private readonly tally = new Tally();

  constructor(private readonly base: Facts) {}

  /** Puts a fact, or with none deletes it. Gives false if there was nothing to delete. */
  write(ref: Ref, fact: Fact | undefined): boolean {
    const id = idOf(ref);
    const earlier = this.changed.get(id);
    const current: Fact | undefined = earlier ? earlier.after : this.base.find(ref);
    if (!current && !fact) return false;
    if (earlier?.after) this.unlist(id, earlier.after);
    this.show(id, ref, { before: earlier ? earlier.before : current, after: fact });
    this.tally.count(current, -1);
    this.tally.count(fact, 1);
    return true;
  }

  /** Puts a fact that only mentions fewer names than before. A long scope is then not indexed anew for each. */
  narrow(fact: SideFact): void {
    const effect = this.changed.get(idOf(fact));
    if (!effect?.after) return void this.write(fact, defined(fact));
    this.tally.count(effect.after, -1);
    this.tally.count(fact, 1);
    effect.after = fact;
  }

  /** Shows the end of one change that the base is about to take, all the while it takes it. Usage is not followed. */
  *anticipate(effects: readonly Effect[]): Work<void> {
    // Deletions go first: a name may come back in another spelling, which is another fact.
    for (const isDeletion of [true, false]) {
      for (const [at, effect] of effects.entries()) {
        const fact = factIn(effect);
        if (!effect.after === isDeletion) this.show(idOf(fact), fact, effect);
        if (at % 16 === 0 || (fact.kind !== 'grant' && !isName(fact))) yield;
      }
    }
  }

  /** Goes on showing what was there before a change that the base has taken. */
  *disregard(effects: readonly Effect[]): Work<void> {
    for (const wasThere of [true, false]) {
      for (const { before, after } of effects) {
        yield;
        if ((before !== undefined) !== wasThere) continue;
        this.tally.count(after, -1);
        this.tally.count(before, 1);
        const ref = (before ?? after) as Fact;
        if (!this.changed.has(idOf(ref))) this.show(idOf(ref), ref, { before: after, after: before }, true);
      }
    }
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

  get gaps(): Gaps | undefined {
    return this.base.gaps;
  }

  catalog(): CatalogFact | undefined {
    const effect = this.changed.get('catalog');
    return effect ? (effect.after as CatalogFact | undefined) : this.base.catalog();
  }

  tenant(name: string): TenantFact | undefined {
    const key = this.respelt(name);
    if (key === undefined) return this.base.tenant(name);
    const fact = this.spellings.get(key);
    return fact?.kind === 'tenant' ? fact : undefined;
  }

  name(name: string): NameFact | undefined {
    const key = this.respelt(name);
    if (key === undefined) return this.base.name(name);
    const fact = this.spellings.get(key);
    return fact?.kind === 'tenant' ? undefined : fact;
  }

  find<R extends Ref>(ref: R): FactOf<R> | undefined {
    const effect = this.changed.size === 0 ? undefined : this.changed.get(idOf(ref));
    return effect ? (effect.after as FactOf<R> | undefined) : this.base.find(ref);
  }

  tenants(): Iterable<TenantFact> {
    return this.list(LISTS.tenants, this.base.tenants());
  }

  names(tenant: string, kind: NameKind): Iterable<NameFact> {
    return this.list(LISTS.names(tenant, kind), this.base.names(tenant, kind));
  }

  ownRoles(stem: string): Iterable<NameFact> {
    return this.list(LISTS.ownRoles(stem), this.base.ownRoles(stem));
  }

  grantsTo(to: string, kind: Granted): Iterable<GrantFact> {
    return this.list(LISTS.to(to, kind), this.base.grantsTo(to, kind));
  }

  grantsOf(what: string, kind: Grantee): Iterable<GrantFact> {
    return this.list(LISTS.of(what, kind), this.base.grantsOf(what, kind));
  }

  grantsOn(trust: TrustRef): Iterable<GrantFact> {
    return this.list(LISTS.on(trust), this.base.grantsOn(trust));
  }

  anchoredAt(name: string): Iterable<SideFact> {
    return this.list(LISTS.anchor(name), this.base.anchoredAt(name));
  }

  usage(tenant: string, kind: Tallied): number {
    return this.base.usage(tenant, kind) + this.tally.of(tenant, kind);
  }

  private respelt(name: string): string | undefined {
    const key = this.spellings.size === 0 ? undefined : fold(name);
    return key !== undefined && this.spellings.has(key) ? key : undefined;
  }

  private *list<F extends Fact>(list: string, inBase: Iterable<F>): Iterable<F> {
    for (const fact of inBase) if (this.changed.size === 0 || !this.changed.has(idOf(fact))) yield fact;
    if (this.changed.size === 0) return;
    const single = this.singleAdditions.get(list);
    for (const ids of [single === undefined ? [] : [single], this.additions.get(list) ?? []]) {
      for (const id of ids) {
        const fact = this.changed.get(id)?.after;
        if (fact) yield fact as F;
      }
    }
  }

  private show(id: string, ref: Ref, effect: Effect, keepsSpelling = false): void {
    const fact = effect.after;
    this.changed.set(id, effect);
    hold(BYTES.draftedFact + (fact ? bytesOf(fact) : 0));
    for (const list of fact ? listsOf(fact) : []) {
      const single = this.singleAdditions.get(list);
      if (single === undefined && !this.additions.has(list)) this.singleAdditions.set(list, id);
      else if (single !== id) entryOf(this.additions, list, () => new Set()).add(id);
    }
    if (ref.kind !== 'tenant' && !isName(ref)) return;
    const key = fold(ref.name);
    if (!keepsSpelling || !this.spellings.has(key)) this.spellings.set(key, fact as TenantFact | NameFact | undefined);
  }

  private unlist(id: string, fact: Fact): void {
    for (const list of listsOf(fact)) {
      if (this.singleAdditions.get(list) === id) this.singleAdditions.delete(list);
      else dropFrom(this.additions, list, id);
    }
  }
}

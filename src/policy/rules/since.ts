import { BYTES, hold } from '../../base/held';
import { sameJson } from '../../base/values';
import type { Work } from '../../base/work';
import type { Entry } from '../facts/entries';
import { type Effect, type Fact, factIn, idOf, isName, type Ref } from '../facts/facts';
import { fold, tenantOf, wholeOf } from '../facts/names';
import type { View } from '../facts/view';
import { descriptionOf } from '../kinds/table';

export const UNDO_ACTION = 'undo';

/** A field's value. A flag that is off is like one that is missing. */
export const fieldOf = (fact: Fact | undefined, field: string): unknown =>
  (fact as Record<string, unknown> | undefined)?.[field] || undefined;

/**
 * What a tenant's log tells of the time since a change, and the present facts do not. For example, a trust was
 * suspended, resumed and suspended again. It looks as the first change left it, but undoing that must not resume it.
 */
export class Since {
  private readonly touched = new Map<string, Effect>();
  /** The fields that were given a new value, each with its fact's id. */
  private readonly set = new Set<string>();
  private readonly deleted = new Set<string>();
  /** For each name that the change mentions, the last revisions at which it went and came. */
  private readonly names = new Map<string, { removed: number; created: number; broughtBack: number }>();

  /** `head` is the last revision of which it is told. */
  constructor(
    private readonly tenant: string,
    private readonly change: Entry,
    private readonly head: number,
  ) {}

  /** Only what the change touched is followed. */
  *follow(): Work<void> {
    for (const effect of this.change.effects) {
      this.touched.set(fold(idOf(factIn(effect))), effect);
      yield hold(2 * BYTES.object);
      const fact = effect.before ?? factIn(effect);
      for (const name of descriptionOf(fact).mentions(fact).map(wholeOf)) {
        if (!this.names.has(fold(name))) this.names.set(fold(name), { removed: 0, created: 0, broughtBack: 0 });
        yield hold(BYTES.object);
      }
      if (!effect.after) this.noteName(effect, this.change);
    }
  }

  /** Takes the later entries, in any order. */
  *note(entry: Entry): Work<void> {
    for (const effect of entry.effects) {
      yield this.noteName(effect, entry);
      const id = fold(idOf(factIn(effect)));
      if (!this.touched.has(id)) continue;
      if (!effect.after) this.deleted.add(id);
      for (const field of Object.keys(effect.after ?? {})) {
        const value = fieldOf(effect.after, field);
        if (value !== undefined && !sameJson(value, fieldOf(effect.before, field))) this.set.add(`${field} ${id}`);
      }
    }
  }

  /** What the change itself did to a fact. */
  effectOn(ref: Ref): Effect | undefined {
    return this.touched.get(fold(idOf(ref)));
  }

  wasSet(fact: Fact, field: string): boolean {
    return this.set.has(`${field} ${fold(idOf(fact))}`);
  }

  wasDeleted(fact: Fact): boolean {
    return this.deleted.has(fold(idOf(fact)));
  }

  /** Whether a name, or a tenant, may not be the one that the change meant. What an undo brought back is the same. */
  isNamesake(view: View, name: string): boolean {
    const [home, now] = [view.tenant(tenantOf(name)), view.name(name)];
    const { removed = 0, created = 0, broughtBack = 0 } = this.names.get(fold(name)) ?? {};
    // The log that was read lacks a partner's new users, and a name that came with the catalog.
    const knownUntil = home?.name === this.tenant ? this.head : this.change.revision;
    const isUnexplained = now !== undefined && (removed > broughtBack || (now.born ?? 0) > knownUntil);
    return created > 0 || isUnexplained || (home?.born ?? 0) > this.change.revision;
  }

  private noteName(effect: Effect, { action, revision }: Entry): void {
    const fact = factIn(effect);
    const last = isName(fact) && !(effect.before && effect.after) ? this.names.get(fold(fact.name)) : undefined;
    const event = effect.before ? 'removed' : action === UNDO_ACTION ? 'broughtBack' : 'created';
    if (last) last[event] = Math.max(last[event], revision);
  }
}

import { BYTES, hold } from '../../base/held';
import { sameJson } from '../../base/values';
import type { Work } from '../../base/work';
import type { Entry } from '../facts/entries';
import { type Effect, type Fact, factIn, idOf, isName } from '../facts/facts';
import { fold, tenantOf } from '../facts/names';
import type { View } from '../facts/view';

export const UNDO_ACTION = 'undo';

/** The fields that can hold access back, as a sentence names them. */
export const RESTRICTIONS: Record<string, string> = {
  when: 'condition',
  suspended: 'suspension',
  scope: 'scope',
  expiresAt: 'expiry',
  requireConsent: 'need for consent',
  answer: 'answer',
  names: 'list of attributes',
  attributes: 'set of attributes',
};

/** A field's value. A flag that is off is like one that is missing. */
export const fieldOf = (fact: Fact | undefined, field: string): unknown =>
  (fact as Record<string, unknown> | undefined)?.[field] || undefined;

function namesIn(fact: Fact): string[] {
  if (fact.kind === 'grant') return [fact.what, fact.to];
  return isName(fact) ? [fact.name] : fact.kind === 'trust' ? (fact.scope ?? []) : [];
}

/** What a tenant's log tells of the time since a change, and the present facts do not: it may have been set, lifted and set again. */
export class Since {
  private readonly ids = new Set<string>();
  private readonly restricted = new Set<string>();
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
      this.ids.add(fold(idOf(factIn(effect))));
      yield hold(2 * BYTES.object);
      for (const name of namesIn(effect.before ?? factIn(effect))) {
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
      if (!this.ids.has(id)) continue;
      if (!effect.after) this.deleted.add(id);
      for (const field of Object.keys(RESTRICTIONS)) {
        const value = fieldOf(effect.after, field);
        if (value !== undefined && !sameJson(value, fieldOf(effect.before, field)))
          this.restricted.add(`${field} ${id}`);
      }
    }
  }

  wasSet(fact: Fact, field: string): boolean {
    return this.restricted.has(`${field} ${fold(idOf(fact))}`);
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

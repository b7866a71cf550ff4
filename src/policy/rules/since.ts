import { BYTES, hold } from '../../base/held';
import type { Work } from '../../base/work';
import type { Entry } from '../facts/entries';
import { type Effect, type Fact, factIn, idOf, isName } from '../facts/facts';
import { fold, tenantOf } from '../facts/names';
import { sameJson } from '../../base/values';

export const UNDO_ACTION = 'undo';

/** The fields that hold access back, as a sentence names them. */
export const RESTRICTIONS = {
  when: 'condition',
  suspended: 'suspension',
  scope: 'scope',
  expiresAt: 'expiry',
  requireConsent: 'need for consent',
} as const;
export type Restriction = keyof typeof RESTRICTIONS;

/** A field's value. A flag that is off is like one that is missing. */
export const fieldOf = (fact: Fact | undefined, field: string): unknown =>
  (fact as Record<string, unknown> | undefined)?.[field] || undefined;

/** What the log tells of the time since a change, and the present facts do not: it may have been set, lifted and set again. */
export class Since {
  private readonly ids = new Set<string>();
  private readonly restricted = new Set<string>();
  private readonly created = new Set<string>();

  constructor(private readonly tenant: string) {}

  /** Only the facts that the change touched are followed. */
  *follow(effects: readonly Effect[]): Work<void> {
    for (const effect of effects) {
      this.ids.add(fold(idOf(factIn(effect))));
      yield hold(2 * BYTES.object);
    }
  }

  *note({ effects, action }: Entry): Work<void> {
    for (const { before, after } of effects) {
      yield;
      if (!after) continue;
      // What an undo brings back is the same user or role, and no namesake.
      if (!before && isName(after) && tenantOf(after.name) === this.tenant && action !== UNDO_ACTION) {
        this.created.add(fold(after.name));
      }
      const id = fold(idOf(after));
      for (const field of this.ids.has(id) ? Object.keys(RESTRICTIONS) : []) {
        const value = fieldOf(after, field);
        if (value !== undefined && !sameJson(value, fieldOf(before, field))) this.restricted.add(`${field} ${id}`);
      }
    }
  }

  wasSet(fact: Fact, field: string): boolean {
    return this.restricted.has(`${field} ${fold(idOf(fact))}`);
  }

  wasCreated(name: string): boolean {
    return this.created.has(fold(name));
  }
}

import { CttmError } from '../../../base/errors';
import { sameJson } from '../../../base/values';
import type { Fact } from '../../facts/facts';
import type { Context } from '../context';
import { fieldOf, type Since } from '../since';
import { wholeOf } from '../../facts/names';

// What the kinds share in undoing an effect.

export interface Undoing {
  context: Context;
  tenant: string;
  since: Since;
  /** Tells of a part of the effect that stays as it is. */
  leave(reason: string): void;
}

/** The effect that is being undone, and its fact as it is now. */
export interface Undone<F> {
  /** The effect's `after`, or else its `before`. */
  fact: F;
  before?: F;
  after?: F;
  now?: F;
}

/**
 * The fields that an undo sets back. One that can hold access back has its name in a sentence, such as "expiry",
 * and stays if anybody has set it since.
 */
type UndoableFields<F> = { [Field in keyof F]?: string | typeof NO_RESTRICTION };
export const NO_RESTRICTION = null;

const CHANGED = 'It has been changed since.';

export const cannot = (reason: string): CttmError => new CttmError('conflict', reason);

const agree = (a: Fact | undefined, b: Fact | undefined, fields: string[]): boolean =>
  fields.every((field) => sameJson(fieldOf(a, field), fieldOf(b, field)));

/** The fact as it is to be, or nothing if it is to be gone. Of one that was edited, each field goes back by itself. */
export function restored<F extends Fact>(
  { since, leave }: Undoing,
  { fact, before, after, now }: Undone<F>,
  undoable: UndoableFields<F>,
): F | undefined {
  const fields = Object.keys(undoable);
  function wasSet(field: string): string | undefined {
    const restriction = undoable[field as keyof F];
    return restriction && since.wasSet(fact, field) ? `Its ${restriction} has been set since, and stays.` : undefined;
  }
  if (before && after) {
    if (!now) throw cannot('It has been deleted since.');
    const others = Object.keys({ ...before, ...after }).filter((field) => !fields.includes(field) && field !== 'born');
    if (!agree(before, after, others)) leave('Part of it cannot be undone. Change that by itself.');
    const wanted = { ...now };
    for (const field of fields) {
      if (agree(before, after, [field]) || agree(before, now, [field])) continue;
      const obstacle = wasSet(field) ?? (agree(after, now, [field]) ? undefined : CHANGED);
      if (obstacle) leave(obstacle);
      else wanted[field as keyof F] = before[field as keyof F];
    }
    return wanted;
  }
  if (!before && !now) return undefined;
  if (before && now && agree(before, now, fields)) return now;
  const isEndedAgain = before && since.wasDeleted(fact);
  const obstacle = fields.map(wasSet).find(Boolean) ?? (isEndedAgain ? 'It has been deleted again since.' : undefined);
  if (obstacle || (before && now) || !agree(after, now, fields)) throw cannot(obstacle ?? CHANGED);
  return before;
}

/** A name or a tenant that was created again starts with nothing. */
export const isNamesake = ({ context, since }: Undoing, name: string): boolean =>
  since.isNamesake(context.draft.base, wholeOf(name));

/** Whether this undo has brought a name back. */
export const isBack = ({ draft }: Context, name: string): boolean =>
  !draft.base.name(name) && draft.name(name) !== undefined;

export function requireNoNamesake(undoing: Undoing, ...names: string[]): void {
  const name = names.find((each) => isNamesake(undoing, each));
  if (name) throw cannot(`${name} may have been created again since, and may not be the same.`);
}

import { described, object, oneOf, optional, type Shape, titled, union } from '../../base/shapes';
import { defined } from '../../base/values';
import type { Effect, Fact } from '../facts/facts';
import { descriptionOf, KIND_NAMES, KINDS, type ShownFact } from '../kinds/table';

// Facts as people and programs see them. Each kind's description has its shown form.

export { showGrant, type ShownGrant, shownGrant } from '../kinds/grant';
export { showInvitation, type ShownInvitation, shownInvitation } from '../kinds/invitation';
export { showKey, type ShownKey, shownKey } from '../kinds/key';
export { type ShownUser, shownUser, showUser } from '../kinds/names';
export { type ShownScimKey, shownScimKey, showScimKey } from '../kinds/scim-keys';
export { type ShownTrust, shownTrust, showTrust } from '../kinds/trust';
export type { ShownFact };

export interface ShownEffect {
  before?: ShownFact;
  after?: ShownFact;
}

const shapes = KIND_NAMES.map((kind) => object({ kind: oneOf(kind), ...KINDS[kind].shape.fields }));
export const shownFact = titled('Fact', union(...shapes)) as Shape<ShownFact>;

export const shownEffect = titled(
  'Effect',
  described(
    object({ before: optional(shownFact), after: optional(shownFact) }),
    'What a change did to one fact: made it, deleted it, or replaced it.',
  ),
);

export function showFact(fact: Fact): ShownFact {
  return { kind: fact.kind, ...descriptionOf(fact).show(fact) } as ShownFact;
}

export function showEffect({ before, after }: Effect): ShownEffect {
  return defined({ before: before && showFact(before), after: after && showFact(after) });
}

/** A page ends once it weighs this much, since one trust's scope can be longer than a page of names. */
export const PAGE_WEIGHT = 20_000;

/** About how many names a fact takes to show. */
export function weightOf(fact: Fact | ShownFact | undefined): number {
  return fact ? 1 + (descriptionOf(fact).shownLength?.(fact) ?? 0) : 0;
}

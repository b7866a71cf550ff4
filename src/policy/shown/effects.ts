import { addOne } from '../../base/collections';
import { type Effect, factIn, isShownTo, partiesOf } from '../facts/facts';
import type { Page } from './pages';
import { collect, type Work } from '../../base/work';
import { PAGE_WEIGHT, showEffect, type ShownEffect, weightOf } from './facts';
import { countByTenant, type Hidden } from './sight';

interface Selection {
  /** Which of the viewer's own effects to list. */
  isWanted?: (effect: Effect) => boolean;
  /** The tenant, if any, under which another's effect is counted. By default the one it belongs to. */
  countUnder?: (owner: string) => string | undefined;
}

export function weightOfEffect({ before, after }: Effect | ShownEffect): number {
  return weightOf(before) + weightOf(after);
}

/** The first effects that a tenant is party to. The others are counted under the tenant that they belong to. */
export function* showEffects(
  effects: readonly Effect[],
  viewer: string,
  most: number,
  { isWanted = () => true, countUnder = (owner) => owner }: Selection = {},
): Work<{ effects: ShownEffect[]; otherEffects: Hidden[] }> {
  const shown: ShownEffect[] = [];
  const others = new Map<string, number>();
  let weight = 0;
  for (const effect of effects) {
    if (!isShownTo(factIn(effect), viewer)) {
      const [owner] = partiesOf(factIn(effect));
      const tenant = owner && countUnder(owner);
      if (tenant) addOne(others, tenant);
    } else if (shown.length < most && weight <= PAGE_WEIGHT && isWanted(effect)) {
      shown.push(showEffect(effect));
      weight += weightOfEffect(effect);
    } else {
      addOne(others, viewer);
    }
    yield;
  }
  return { effects: shown, otherEffects: countByTenant(others) };
}

/** The effects that a tenant is party to. */
export function ownEffects(effects: readonly Effect[], viewer: string): Work<Effect[]> {
  return collect(effects, (effect) => isShownTo(factIn(effect), viewer));
}

/** A page of a tenant's own effects. `after` counts those on the pages before. */
export function* pageOfEffects(
  own: readonly Effect[],
  viewer: string,
  limit: number,
  after: number,
): Work<Page<ShownEffect>> {
  const { effects: items } = yield* showEffects(own.slice(after, after + limit), viewer, limit);
  const end = after + items.length;
  return end < own.length ? { items, next: String(end) } : { items };
}

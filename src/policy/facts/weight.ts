import type { Effect, Fact, NameFact } from './facts';

function listedIn(fact: Fact): readonly unknown[] {
  if (fact.kind === 'trust') return fact.scope ?? [];
  if (fact.kind === 'key') return fact.roles ?? [];
  if (fact.kind === 'sso') return fact.roleRules;
  return fact.kind === 'sharing' || fact.kind === 'catalog' ? fact.names : [];
}

const lengthOf = (texts: readonly unknown[]): number =>
  texts.reduce<number>((sum, text) => sum + (typeof text === 'string' ? text.length : 100), 0);

function detailBytesOf({ subject = '', label = '', attributes }: NameFact): number {
  return 2 * (subject.length + label.length) + (attributes ? 100 + 4 * JSON.stringify(attributes).length : 0);
}

/** About what a fact takes in memory. It must not change between a fact's coming and its going. */
export function bytesOf(fact: Fact): number {
  switch (fact.kind) {
    case 'grant':
      return fact.when === undefined ? 20 : 100 + 2 * fact.when.length;
    case 'user':
    case 'role':
    case 'permission':
      return 40 + 2 * fact.name.length + detailBytesOf(fact);
    case 'sso':
      return 2 * JSON.stringify(fact).length;
    case 'scimResource': {
      // Each index entry takes a set of its own. `active` is free, so that no quota refuses a deactivation.
      const { active: _free, ...attributes } = fact.attributes;
      return 1_800 + 300 * (attributes.emails?.length ?? 0) + 3 * JSON.stringify(attributes).length;
    }
    case 'scimTombstone':
      return 1_200 + 4 * JSON.stringify(fact).length;
    default: {
      const listed = listedIn(fact);
      const when = fact.kind === 'trust' ? (fact.when ?? '') : '';
      return 600 + 80 * listed.length + 2 * (lengthOf(listed) + when.length);
    }
  }
}

/** How many plain facts an effect is worth, in the time that it takes to store and to apply. */
export function costOf({ before, after }: Effect): number {
  return 1 + (((before ? bytesOf(before) : 0) + (after ? bytesOf(after) : 0)) >> 10);
}

/** Whether some effects cost more than so many plain ones. */
export function costsMore(effects: readonly Effect[], most: number): boolean {
  let cost = 0;
  return effects.length > most || effects.some((effect) => (cost += costOf(effect)) > most);
}

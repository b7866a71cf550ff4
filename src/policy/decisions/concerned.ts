import type { Work } from '../../base/work';
import { type Effect, factIn, isName, type TrustRef } from '../facts/facts';
import { kindOf } from '../facts/names';
import { consumerOf } from '../facts/trusts';
import type { View } from '../facts/view';
import { descriptionOf } from '../kinds/table';
import { kept } from './chains';
import { linksFromUsers, seniorsOf } from './links';
import { hasResourceTypes } from '../facts/resource-types';

/** Whether an effect could take a tenant's admin away. No trust plays a part in that, since administration never crosses. */
export function couldEndAccess(effect: Effect): boolean {
  const fact = factIn(effect);
  // A new grant or name only adds. A new fact of another kind may restrict.
  if (!effect.before && (fact.kind === 'grant' || isName(fact))) return false;
  const { on } = descriptionOf(fact).affects(fact);
  return on === 'holder' || on === 'user';
}

type Concerned = { name: string } | { trust: TrustRef };

/** The users, roles and trusts that an effect bears on directly. It gives undefined for a step that found none. */
function* concernedBy(before: View, after: View, effect: Effect): Iterable<Concerned | undefined> {
  const fact = factIn(effect);
  const affected = descriptionOf(fact).affects(fact);
  switch (affected.on) {
    case 'nobody':
    case 'everybody':
    case 'catalog': // Only the operator makes these two changes, and they have no preview.
      return;
    case 'holder':
    case 'user':
    case 'trust':
      return yield affected;
    case 'granted':
      for (const { to } of before.grantsOf(affected.name, 'role')) yield { name: to };
      return;
    case 'usersOf':
      return yield* before.names(affected.tenant, 'user');
    case 'role':
      if (effect.after) return;
      // The catalog's role takes the place of a removed one, with its seniors.
      for (const { to } of after.grantsOf(after.name(affected.name)?.name ?? '', 'role')) yield { name: to };
      return;
    case 'tenant':
      for (const each of before.anchoredAt(affected.name)) yield each.kind === 'trust' ? { trust: each } : undefined;
      return;
    default:
      return affected satisfies never;
  }
}

/** The users whose permissions the effects could change. A new chain's first new link is enough to find its user. */
export function* usersConcerned(before: View, after: View, effects: readonly Effect[]): Work<Set<string>> {
  const users = new Set<string>();
  const roles = new Set<string>();
  const consumers = new Set<string>();
  const add = (name: string): unknown => (kindOf(name) === 'user' ? users : roles).add(name);

  for (const effect of effects) {
    for (const concerned of concernedBy(before, after, effect)) {
      if (concerned && 'name' in concerned) add(concerned.name);
      else if (concerned) {
        consumers.add(consumerOf(concerned.trust));
        for (const grant of before.grantsOn(concerned.trust)) {
          add(grant.to);
          yield;
        }
      }
      yield;
    }
    yield;
  }
  for (const consumer of consumers)
    for (const role of before.names(consumer, 'role')) {
      roles.add(role.name);
      yield;
    }
  // What a role gives, it gives on each resource too. A chain passes only one such role.
  for (const role of hasResourceTypes(before) ? (yield* seniorsOf(before, roles)).keys() : []) {
    for (const grant of before.grantsOf(role, 'onResource')) {
      add(grant.to);
      yield;
    }
    yield;
  }
  for (const role of (yield* seniorsOf(before, roles)).keys()) {
    yield;
    for (const grant of linksFromUsers(before, role)) {
      users.add(grant.to);
      yield;
    }
  }
  return kept(users);
}

import type { Work } from '../../base/work';
import { type Effect, type Fact, factIn, type TrustRef } from '../facts/facts';
import { kindOf } from '../facts/names';
import { consumerOf } from '../facts/trusts';
import type { View } from '../facts/view';
import { kept } from './chains';
import { linksFromUsers, seniorsOf } from './links';

/** Whether an effect could take a tenant's admin away. No trust plays a part in that, since administration never crosses. */
export const couldEndAccess = ({ before }: Effect): boolean => before?.kind === 'grant' || before?.kind === 'user';

function* trustsMovedBy(view: View, fact: Fact): Iterable<TrustRef | undefined> {
  if (fact.kind === 'trust' || fact.kind === 'answer') yield fact;
  if (fact.kind === 'tenant')
    for (const each of view.anchoredAt(fact.name)) yield each.kind === 'trust' ? each : undefined;
}

/** The users whose permissions the effects could change. A new chain's first new link is enough to find its user. */
export function* usersConcerned(before: View, after: View, effects: readonly Effect[]): Work<Set<string>> {
  const users = new Set<string>();
  const roles = new Set<string>();
  const consumers = new Set<string>();
  const add = (name: string): unknown => (kindOf(name) === 'user' ? users : roles).add(name);

  for (const effect of effects) {
    const fact = factIn(effect);
    if (fact.kind === 'grant') add(fact.to);
    // A user's attributes or suspension have changed, or it comes or goes as one of everyone.
    else if (fact.kind === 'user') add(fact.name);
    else if (fact.kind === 'sharing')
      for (const user of before.names(fact.tenant, 'user')) {
        add(user.name);
        yield;
      }
    else if (fact.kind === 'role' && !effect.after) {
      // The catalog's role takes the place of a removed one, with its seniors.
      for (const grant of after.grantsOf(after.name(fact.name)?.name ?? '', 'role')) {
        add(grant.to);
        yield;
      }
    }
    for (const trust of trustsMovedBy(before, fact)) {
      if (trust) consumers.add(consumerOf(trust));
      if (trust)
        for (const grant of before.grantsOn(trust)) {
          add(grant.to);
          yield;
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
  for (const role of (yield* seniorsOf(before, roles)).keys()) {
    yield;
    for (const grant of linksFromUsers(before, role)) {
      users.add(grant.to);
      yield;
    }
  }
  return kept(users);
}

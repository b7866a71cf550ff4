// A scope's whole names are in its trust. Each role on a resource is a fact of its own, so that sharing one more
// costs the same however many there are. Only a trust that has a scope has such entries.
import { sortedBy } from '../../base/sorting';
import { collect, type Work } from '../../base/work';
import type { ScopeEntryFact, TrustFact, TrustRef } from './facts';
import { isOnResource, wholeOf } from './names';
import type { Facts } from './view';
import { scopeAnchor } from '../kinds/scope-entry';

export function scopeEntry({ trustor, trustee, type }: TrustRef, role: string): ScopeEntryFact {
  return { kind: 'scopeEntry', trustor, trustee, type, role };
}

export function scopeEntriesOf(facts: Facts, trust: TrustRef, party = trust.trustor): Iterable<ScopeEntryFact> {
  return facts.anchoredAt(scopeAnchor(trust, party)) as Iterable<ScopeEntryFact>;
}

export function hasScopeEntries(facts: Facts, trust: TrustRef, party?: string): boolean {
  const [entry] = scopeEntriesOf(facts, trust, party);
  return entry !== undefined;
}

/** A trust with all of its scope, as it is shown and as a file states it. It must not be stored. */
export function* withWholeScope(facts: Facts, trust: TrustFact, party?: string): Work<TrustFact> {
  const entries = trust.scope ? yield* collect(scopeEntriesOf(facts, trust, party)) : [];
  if (!trust.scope || entries.length === 0) return trust;
  return {
    ...trust,
    scope: trust.scope.concat(
      yield* sortedBy(
        entries.map(({ role }) => role),
        (role) => role,
      ),
    ),
  };
}

const scopes = new WeakMap<string[], Set<string>>();

/** Whether a scope names something. To name a role is to name it on every resource. */
export function scopeNames(facts: Facts, trust: TrustFact, name: string): boolean {
  const { scope } = trust;
  if (!scope) return false;
  let names = scopes.get(scope);
  if (!names) scopes.set(scope, (names = new Set(scope)));
  return names.has(wholeOf(name)) || (isOnResource(name) && facts.find(scopeEntry(trust, name)) !== undefined);
}

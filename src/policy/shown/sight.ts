import { addOne, entryOf } from '../../base/collections';
import { partiesOf, TRUST_TYPES, type TrustFact } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { isCatalogName } from '../facts/catalog';
import { isEveryone, isReserved, kindOf, tenantOf, wholeOf } from '../facts/names';
import { answerTo, findTrust, issuerOf, stateOf } from '../facts/trusts';
import { grantsAt, type View } from '../facts/view';
import type { Work } from '../../base/work';
import { count, described, list, object, text, titled, type TypeOf, union } from '../../base/shapes';
import { hasScopeEntries, scopeNames } from '../facts/scopes';

/** Stands for names that a tenant is not shown, or that are past the length of a list. */
export const hidden = titled(
  'Hidden',
  described(object({ tenant: text, count }), 'Stands for names that are not shown, or are past the length of a list.'),
);

export type Hidden = TypeOf<typeof hidden>;

export const namesOrHidden = list(union(text, hidden));

function couldUse(view: View, trust: TrustFact, name: string): boolean {
  const kind = kindOf(name);
  if (kind === (trust.type === 'gamma' ? 'user' : 'permission')) return false;
  if (trust.type === 'gamma' && isEveryone(name)) return false;
  const needsNaming = trust.scope || (trust.type === 'gamma' && isCatalogName(view, wholeOf(name)));
  if (trust.type !== 'alpha') return !needsNaming || scopeNames(view, trust, name);
  // Under alpha the scope holds the trustor's own names, and only a permission crosses to a user.
  const canGo = (what: string): boolean =>
    kindOf(what) === 'permission' || (kindOf(what) === 'role' && kind === 'role');
  if (answerTo(view, trust) !== 'accepted') return false;
  return !trust.scope || trust.scope.some(canGo) || (kind === 'role' && hasScopeEntries(view, trust));
}

/** What one tenant may be shown of the others' names. It remembers, so make one for each answer. */
export class Sight {
  private readonly trusts = new Map<string, TrustFact[]>();
  private readonly trustsInUse = new Map<string, TrustFact[]>();
  private readonly usable = new Map<string, boolean>();

  /** `opensSight` says which trusts may let the viewer list names. */
  constructor(
    private readonly view: View,
    readonly viewer: string,
    private readonly moment: Moment,
    private readonly opensSight: (trust: TrustFact) => boolean = () => true,
  ) {}

  /** Whether the viewer grants under a live trust with another tenant. Without one it lists nothing there. */
  reaches(other: string): boolean {
    return this.trustsInUseWith(other).length > 0;
  }

  /** Whether a live trust lets the viewer list this name of another tenant. */
  lists(name: string): boolean {
    const other = tenantOf(name);
    return (
      (!isReserved(name) || isEveryone(name)) &&
      this.trustsInUseWith(other).some((trust) => {
        const ask = (): boolean => couldUse(this.view, trust, name);
        return trust.type === 'alpha' ? entryOf(this.usable, `${kindOf(name)} ${other}`, ask) : ask();
      })
    );
  }

  /** Whether a name is the viewer's own, in its sight, or in a trust or grant that it is party to. */
  *shows(name: string): Work<boolean> {
    const other = tenantOf(name);
    if (other === this.viewer || this.lists(name)) return true;
    if (this.trustsWith(other).some((trust) => scopeNames(this.view, trust, name))) return true;
    for (const grant of grantsAt(this.view, name)) {
      if (partiesOf(grant).includes(this.viewer)) return true;
      yield;
    }
    return false;
  }

  private trustsInUseWith(other: string): TrustFact[] {
    const { view, viewer, moment } = this;
    return entryOf(this.trustsInUse, other, () =>
      this.trustsWith(other).filter(
        (trust) => issuerOf(trust) === viewer && this.opensSight(trust) && stateOf(view, trust, moment) === 'live',
      ),
    );
  }

  private trustsWith(other: string): TrustFact[] {
    const { view, viewer } = this;
    return entryOf(this.trusts, other, () =>
      TRUST_TYPES.flatMap((type) => [
        findTrust(view, { trustor: viewer, trustee: other, type }) ?? [],
        findTrust(view, { trustor: other, trustee: viewer, type }) ?? [],
      ]).flat(),
    );
  }
}

export function countByTenant(counts: Map<string, number>): Hidden[] {
  return [...counts].map(([tenant, count]) => ({ tenant, count })).sort((a, b) => (a.tenant < b.tenant ? -1 : 1));
}

/** Splits names into those that may be shown, in the order given, and counts of the rest. */
export function* sift(
  names: Iterable<string>,
  shows: (name: string) => Work<boolean>,
): Work<{ shown: string[]; hidden: Map<string, number> }> {
  const shown: string[] = [];
  const hidden = new Map<string, number>();
  for (const name of names) {
    if (yield* shows(name)) shown.push(name);
    else addOne(hidden, tenantOf(name));
    yield;
  }
  return { shown, hidden };
}

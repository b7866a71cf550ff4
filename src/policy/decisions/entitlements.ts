import { digestOf } from '../../base/digest';
import { BYTES, hold } from '../../base/held';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import { conditionOf } from '../conditions';
import type { GrantFact, NameFact } from '../facts/facts';
import { isOnResource, kindOf, tenantOf } from '../facts/names';
import { rolesGrantedTo, type View } from '../facts/view';
import { ALWAYS, counts, waysAcross } from './chains';
import { activeUser, directHoldings, holdingsFrom, type Split } from './holdings';
import { type Links, linksWithResources } from './links';
import type { ConditionRation } from './ration';
import { asChecked, asPossible, type Circumstances, noting } from './terms';
import { GivenOnResources } from './on-resources';

/** The tenant that a preview is for. */
export interface Viewer {
  tenant: string;
  /** Whether it is a user who asks. Then what other tenants' users hold without the viewer plays no part. */
  isConfined: boolean;
  shows(user: string): Work<boolean>;
}

interface Entitlement {
  /** The same for users who are sure to have the same permissions. */
  id: string;
  permissions(): Work<Split>;
}

/** Some permissions, under a key that stands for them. Roles that inherit one role share its bundle. */
interface Bundle {
  key: string;
  permissions: string[];
}

/** What follows from one direct holding. */
interface Reach {
  held: Bundle[];
  possible: Bundle[];
  /** Whether it may be otherwise for another user. */
  isPersonal: boolean;
}

type Side = 'held' | 'possible';
type Judges = Record<Side, Circumstances>;

const SIDES: Side[] = ['held', 'possible'];
const NOTHING: Entitlement = { id: '', permissions: () => splitOf({ held: new Set(), possible: new Set() }) };

function* splitOf(bundles: Record<Side, Set<Bundle>>): Work<Split> {
  const split: Split = { held: new Set(), conditional: new Set() };
  for (const side of SIDES) {
    for (const bundle of bundles[side]) {
      if (side === 'possible' && bundles.held.has(bundle)) continue;
      for (const [at, permission] of bundle.permissions.entries()) {
        if (side === 'held') split.held.add(permission);
        else if (!split.held.has(permission)) split.conditional.add(permission);
        if (at % 64 === 0) yield;
      }
    }
  }
  return split;
}

const single = (permission: string): Bundle => ({ key: permission, permissions: [permission] });

/** Finds many users' permissions in one view. It walks from each role, and lists each role's permissions, only once. */
export class Entitlements {
  private readonly links: Links;
  private readonly forAnyone: Judges;
  private readonly reaches = new Map<string, Reach>();
  private readonly granted = new Map<string, { plain: Bundle; conditional: GrantFact[] }>();

  constructor(
    private readonly view: View,
    private readonly moment: Moment,
    private readonly viewer: Viewer,
    private readonly ration: ConditionRation,
  ) {
    this.links = linksWithResources(view);
    this.forAnyone = this.judgesFor(undefined);
  }

  *of(name: string): Work<Entitlement> {
    const { view, viewer } = this;
    const user = activeUser(view, name);
    if (user?.name !== name) return NOTHING;
    const isForeign = viewer.isConfined && tenantOf(name) !== viewer.tenant;

    let hasConditions = false;
    const anyLink = noting(this.forAnyone.possible, () => (hasConditions = true));
    const direct = yield* directHoldings(view, this.links, name, anyLink);
    for (const first of direct) hasConditions ||= (yield* this.reachForAnyone(first, isForeign)).isPersonal;
    const judges = hasConditions && (yield* viewer.shows(name)) ? this.judgesFor(user) : this.forAnyone;

    const bundles = { held: new Set<Bundle>(), possible: new Set<Bundle>() };
    const keys: string[] = [];
    for (const side of SIDES) {
      for (const first of hasConditions ? yield* directHoldings(view, this.links, name, judges[side]) : direct) {
        const common = yield* this.reachForAnyone(first, isForeign);
        for (const bundle of (common.isPersonal ? yield* this.reach(first, judges, isForeign) : common)[side]) {
          if (bundles[side].add(bundle)) keys.push(side + bundle.key);
          yield;
        }
      }
    }
    return { id: keys.length > 4 ? yield* digestOf(keys) : keys.join('\n'), permissions: () => splitOf(bundles) };
  }

  private judgesFor(user: NameFact | undefined): Judges {
    const { view, moment, ration } = this;
    const [held, possible] = [asChecked(view, user, moment), asPossible(view, user, moment)];
    return {
      held: { moment, meets: (term) => ration.admits(term) && held.meets(term) },
      possible: { moment, meets: (term) => !ration.admits(term) || possible.meets(term) },
    };
  }

  private *reachForAnyone(first: string, isForeign: boolean): Work<Reach> {
    const key = `${isForeign}\t${first}`;
    let reach = this.reaches.get(key);
    if (reach) return reach;
    this.reaches.set(key, (reach = yield* this.reach(first, this.forAnyone, isForeign)));
    hold(4 * BYTES.object + 16 * reach.possible.length);
    return reach;
  }

  private *reach(first: string, judges: Judges, isForeign: boolean): Work<Reach> {
    let [hasConditions, isPersonal] = [false, false];
    const anyChain = noting(judges.possible, (term) => {
      hasConditions = true;
      isPersonal ||= this.ration.admits(term) && conditionOf(term.when).reads.user;
    });
    const possible = yield* this.bundlesFrom(first, anyChain, isForeign);
    const held = hasConditions ? yield* this.bundlesFrom(first, judges.held, isForeign) : possible;
    return { held, possible, isPersonal };
  }

  /** Of another tenant's user, only the viewer's own permissions count, and those that come through its roles. */
  private *bundlesFrom(first: string, circumstances: Circumstances, isForeign: boolean): Work<Bundle[]> {
    const { view, isViewers } = this;
    const isPartlySeen = isForeign && !isViewers(first);
    if (kindOf(first) === 'permission') return isPartlySeen ? [] : [single(first)];

    const start = tenantOf(first);
    const juniors: Links = (role) => rolesGrantedTo(view, role);
    const roles = yield* holdingsFrom(view, juniors, [first], circumstances);
    const seen = isPartlySeen ? yield* holdingsFrom(view, juniors, [first], circumstances, isViewers) : roles;
    const bundles: Bundle[] = [];
    const given = new GivenOnResources(view, start, circumstances);
    for (const role of roles) {
      if (isOnResource(role)) {
        for (const permission of seen.has(role) ? yield* given.namedBy(role) : []) bundles.push(single(permission));
        yield;
        continue;
      }
      const { plain, conditional } = yield* this.grantedTo(role, start, seen.has(role));
      if (plain.permissions.length > 0) bundles.push(plain);
      yield;
      for (const grant of conditional) {
        if (counts(view, grant, start, circumstances)) bundles.push(single(grant.what));
        yield;
      }
    }
    return bundles;
  }

  private *grantedTo(role: string, start: string, isSeen: boolean): Work<{ plain: Bundle; conditional: GrantFact[] }> {
    const key = `${isSeen}\t${start}\t${role}`;
    const known = this.granted.get(key);
    if (known) return known;
    const [plain, conditional]: [Bundle, GrantFact[]] = [{ key, permissions: [] }, []];
    for (const grant of this.view.grantsTo(role, 'permission')) {
      const ways = isSeen || this.isViewers(grant.what) ? waysAcross(this.view, grant, start, this.moment) : undefined;
      if (ways === ALWAYS) plain.permissions.push(grant.what);
      else if (typeof ways === 'object') conditional.push(grant);
      yield hold(ways === ALWAYS ? 16 : BYTES.object);
    }
    this.granted.set(key, { plain, conditional });
    hold(4 * BYTES.object);
    return { plain, conditional };
  }

  private readonly isViewers = (name: string): boolean => tenantOf(name) === this.viewer.tenant;
}

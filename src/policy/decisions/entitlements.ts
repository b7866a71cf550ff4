import { digestOf } from '../../base/digest';
import { BYTES, hold } from '../../base/held';
import type { Moment } from '../../base/moment';
import { collect, inOneStep, type Work } from '../../base/work';
import { conditionOf } from '../conditions';
import { kindOf, tenantOf } from '../facts/names';
import type { View } from '../facts/view';
import { activeUser, directHoldings, holdingsFrom, type Split } from './holdings';
import { allLinks, type Links } from './links';
import { asChecked, asPossible, type Circumstances, noting } from './terms';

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

/** The permissions that follow from one direct holding. */
interface Reach {
  held: string[];
  possible: string[];
  /** Whether it may be otherwise for another user. */
  isPersonal: boolean;
}

type Judges = Record<'held' | 'possible', Circumstances>;

/** So many names are kept from walks. Past it they are walked again, which costs time and not memory. */
const MOST_KEPT = 1_000_000;
const NOTHING: Entitlement = {
  id: '',
  permissions: () => inOneStep(() => ({ held: new Set(), conditional: new Set() })),
};

/** Finds many users' permissions in one view, and walks from each role only once. */
export class Entitlements {
  private readonly links: Links;
  private readonly forAnyone: Judges;
  private readonly known = new Map<string, Reach>();
  private keptNames = 0;

  constructor(
    private readonly view: View,
    private readonly moment: Moment,
    private readonly viewer: Viewer,
  ) {
    this.links = allLinks(view);
    this.forAnyone = { held: asChecked(view, undefined, moment), possible: asPossible(view, undefined, moment) };
  }

  *of(name: string): Work<Entitlement> {
    const { view, moment, viewer } = this;
    const user = activeUser(view, name);
    if (user?.name !== name) return NOTHING;
    const isForeign = viewer.isConfined && tenantOf(name) !== viewer.tenant;

    let isPersonal = false;
    const anyLink = noting(this.forAnyone.possible, () => (isPersonal = true));
    const direct = yield* directHoldings(view, this.links, name, anyLink);
    for (const first of direct) isPersonal ||= (yield* this.reachForAnyone(first, isForeign)).isPersonal;
    const judges =
      isPersonal && (yield* viewer.shows(name))
        ? { held: asChecked(view, user, moment), possible: asPossible(view, user, moment) }
        : this.forAnyone;
    const holdings = isPersonal ? name : direct.length > 4 ? yield* digestOf(direct) : direct.sort().join('\t');
    return { id: `${isForeign}\t${holdings}`, permissions: () => this.permissionsOf(name, judges, isForeign) };
  }

  private *permissionsOf(user: string, judges: Judges, isForeign: boolean): Work<Split> {
    const split: Split = { held: new Set(), conditional: new Set() };
    for (const side of ['held', 'possible'] as const) {
      for (const first of yield* directHoldings(this.view, this.links, user, judges[side])) {
        const common = yield* this.reachForAnyone(first, isForeign);
        const reach = common.isPersonal ? yield* this.reach(first, judges, isForeign) : common;
        for (const [at, permission] of reach[side].entries()) {
          if (side === 'held') split.held.add(permission);
          else if (!split.held.has(permission)) split.conditional.add(permission);
          if (at % 32 === 0) yield;
        }
      }
    }
    return split;
  }

  private *reachForAnyone(first: string, isForeign: boolean): Work<Reach> {
    const key = `${isForeign}\t${first}`;
    const known = this.known.get(key);
    if (known) return known;
    const reach = yield* this.reach(first, this.forAnyone, isForeign);
    if ((this.keptNames += reach.possible.length) < MOST_KEPT) {
      this.known.set(key, reach);
      hold(3 * BYTES.object + 16 * reach.possible.length);
    }
    return reach;
  }

  private *reach(first: string, judges: Judges, isForeign: boolean): Work<Reach> {
    let [hasConditions, isPersonal] = [false, false];
    const anyChain = noting(judges.possible, ({ when }) => {
      hasConditions = true;
      isPersonal ||= conditionOf(when).reads.user;
    });
    const possible = yield* this.permissionsFrom(first, anyChain, isForeign);
    const held = hasConditions ? yield* this.permissionsFrom(first, judges.held, isForeign) : possible;
    return { held, possible, isPersonal };
  }

  /** Of another tenant's user, only the viewer's own permissions count, and those that come through its roles. */
  private *permissionsFrom(first: string, circumstances: Circumstances, isForeign: boolean): Work<string[]> {
    const { view, links } = this;
    const isViewers = (name: string): boolean => tenantOf(name) === this.viewer.tenant;
    const all = yield* holdingsFrom(view, links, [first], circumstances);
    const seen =
      isForeign && !isViewers(first) ? yield* holdingsFrom(view, links, [first], circumstances, isViewers) : all;
    return yield* collect(all, (name) => kindOf(name) === 'permission' && (seen.has(name) || isViewers(name)));
  }
}

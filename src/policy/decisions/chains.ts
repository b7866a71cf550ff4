import type { GrantFact } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { isReserved, kindOf, tenantOf } from '../facts/names';
import { findTrust, reachesThirdTenant, stateOf, type TrustState, trustUnder } from '../facts/trusts';
import { GRANTED_KINDS, type View } from '../facts/view';
import type { Work } from '../../base/work';

export type Obstacle =
  | 'grant_expired'
  | 'trust_missing'
  | `trust_${Exclude<TrustState, 'live'>}`
  | 'no_third_trust'
  | 'returns_to_start'
  | 'administration_crosses';

/** Why a grant is not in force, if it is not. */
export function dormancyOf(view: View, grant: GrantFact, moment: Moment): Obstacle | undefined {
  const ref = trustUnder(grant);
  if (ref) {
    const trust = findTrust(view, ref);
    const state = trust ? stateOf(view, trust, moment) : 'missing';
    if (state !== 'live') return `trust_${state}`;
  }
  return moment.hasPassed(grant.expiresAt) ? 'grant_expired' : undefined;
}

/**
 * What keeps a grant from being a link of a chain that started in the tenant `start`. Every
 * decision, list and explanation judges links here, so they cannot disagree.
 */
export function obstacleAt(view: View, grant: GrantFact, start: string, moment: Moment): Obstacle | undefined {
  const dormancy = dormancyOf(view, grant, moment);
  if (dormancy) return dormancy;
  // A chain never returns, so it has crossed exactly when it is outside its starting tenant.
  if (isReserved(grant.what) && tenantOf(grant.what) !== start) return 'administration_crosses';
  if (!grant.via || tenantOf(grant.to) === start || kindOf(grant.to) === 'user') return undefined;
  if (tenantOf(grant.what) === start) return 'returns_to_start';
  return reachesThirdTenant(view, grant.what, start, moment) ? undefined : 'no_third_trust';
}

/** The names that chains reach from some roles, those included. */
export function* reachOf(view: View, roles: Iterable<string>, start: string, moment: Moment): Work<Set<string>> {
  const reached = new Set(roles);
  for (const name of reached) {
    if (kindOf(name) !== 'role') continue;
    for (const kind of GRANTED_KINDS) {
      for (const grant of view.grantsTo(name, kind)) {
        if (!obstacleAt(view, grant, start, moment)) reached.add(grant.what);
        yield;
      }
    }
  }
  return reached;
}

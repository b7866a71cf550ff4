import { BYTES, hold } from '../../base/held';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import type { GrantFact } from '../facts/facts';
import { isOnResource, isReserved, kindOf, tenantOf } from '../facts/names';
import { findTrust, stateOf, trustsReaching, type TrustState, trustUnder } from '../facts/trusts';
import type { View } from '../facts/view';
import type { Links } from './links';
import { type Circumstances, type Term, termOfPermission, termOn } from './terms';

export type Obstacle =
  | 'grant_expired'
  | 'trust_missing'
  | `trust_${Exclude<TrustState, 'live'>}`
  | 'no_third_trust'
  | 'returns_to_start'
  | 'administration_crosses'
  | 'condition_failed';

/** Conditions that must all be met. */
export type Way = readonly Term[];

export const ALWAYS: readonly Way[] = [[]];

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
 * The ways in which a grant can be a link of a chain that started in the tenant `start`, or what keeps
 * it from being one. Every decision, list, explanation and filter judges links here, so they cannot disagree.
 */
export function waysAcross(view: View, grant: GrantFact, start: string, moment: Moment): Obstacle | readonly Way[] {
  const dormancy = dormancyOf(view, grant, moment);
  if (dormancy) return dormancy;
  // A chain never returns, so it has crossed exactly when it is outside its starting tenant.
  if (isReserved(grant.what) && tenantOf(grant.what) !== start) return 'administration_crosses';
  const trust = trustUnder(grant);
  const ofPermission = termOfPermission(view, grant.what);
  if (!trust && !ofPermission && grant.when === undefined) return ALWAYS;

  const terms = [termOn(grant), termOn(trust && findTrust(view, trust)), ofPermission];
  const own = terms.filter((term) => term !== undefined);
  if (!trust || tenantOf(grant.to) === start || kindOf(grant.to) === 'user') return own.length > 0 ? [own] : ALWAYS;
  if (tenantOf(grant.what) === start) return 'returns_to_start';
  const thirds = trustsReaching(view, grant.what, start, moment).map(termOn);
  if (thirds.length === 0) return 'no_third_trust';
  return thirds.includes(undefined) ? [own] : thirds.map((third) => [...own, third as Term]);
}

export function isOpen(ways: readonly Way[], { meets }: Circumstances): boolean {
  return ways === ALWAYS || ways.some((way) => way.every(meets));
}

export function counts(view: View, grant: GrantFact, start: string, circumstances: Circumstances): boolean {
  const ways = waysAcross(view, grant, start, circumstances.moment);
  return typeof ways !== 'string' && isOpen(ways, circumstances);
}

/** The names that chains reach from some roles, those included. */
export function* reachOf(
  view: View,
  links: Links,
  roles: Iterable<string>,
  start: string,
  circumstances: Circumstances,
): Work<Set<string>> {
  const reached = new Set<string>();
  for (const role of roles) {
    reached.add(role);
    yield;
  }
  for (const name of reached) {
    yield;
    if (kindOf(name) !== 'role' || isOnResource(name)) continue;
    for (const grant of links(name)) {
      if (counts(view, grant, start, circumstances)) reached.add(grant.what);
      yield;
    }
  }
  return reached;
}

/** Notes a set of names that is kept for the rest of a request. */
export function kept<T extends { size: number }>(names: T): T {
  hold(names.size * BYTES.setItem);
  return names;
}

import type { Obstacle } from '../decisions/chains';
import { CttmError, quote } from '../../base/errors';
import { bestChain, type Step } from '../decisions/explain';
import { partiesOf } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { type NameKind, sameName, tenantOf } from '../facts/names';
import { findTrust, STATE_IN_WORDS, stateOf, trustInWords, type TrustState, trustUnder } from '../facts/trusts';
import { defined, showTime } from '../../base/values';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import { showGrant, type ShownGrant, type ShownTrust, showTrust } from './facts';
import type { Hidden } from './sight';

/** One grant of a chain. */
export interface Link extends ShownGrant {
  /** The trust behind a crossing, without its scope, which may be long. */
  trust?: Omit<ShownTrust, 'scope'> & { state: TrustState };
  obstacle?: Obstacle;
}

export interface Explanation<L = Link> {
  allowed: boolean;
  /** The grants that allow it, from the user to the permission. Empty on a denial. */
  chain: L[];
  reason: string;
  /** On a denial: the chain that comes nearest, with an `obstacle` on each link that fails. */
  blocked?: L[];
}

function linkOf(view: View, { grant, obstacle }: Step, moment: Moment): Link {
  const ref = trustUnder(grant);
  const trust = ref && findTrust(view, ref);
  return defined({
    ...showGrant(grant),
    trust: trust && { ...showTrust({ ...trust, scope: undefined }), state: stateOf(view, trust, moment) },
    obstacle,
  });
}

function obstacleInWords({ grant, start, obstacle }: Step, permission: string): string {
  const provider = tenantOf(grant.what);
  const trust = trustUnder(grant);
  switch (obstacle) {
    case 'grant_expired':
      return `The grant of ${grant.what} to ${grant.to} expired at ${showTime(grant.expiresAt)}.`;
    case 'no_third_trust':
      return `Trust is not transitive: the chain starts in ${start} and reaches ${provider} through ${tenantOf(grant.to)}, and ${provider} and ${start} have no live trust of their own that covers it.`;
    case 'returns_to_start':
      return `The chain leaves ${start} and comes back through ${tenantOf(grant.to)}, and a chain never returns.`;
    case 'administration_crosses':
      return `Administration never crosses: a chain from ${start} cannot reach ${permission} through a reserved name of ${provider}.`;
    default: {
      const state = obstacle?.replace('trust_', '') as TrustState | 'missing';
      return `${trust && trustInWords(trust)} ${state === 'missing' ? 'is gone' : STATE_IN_WORDS[state]}.`;
    }
  }
}

function noChain(user: string, permission: string): Explanation<never> {
  return { allowed: false, chain: [], reason: `No chain of grants in force leads from ${user} to ${permission}.` };
}

function absence(view: View, name: string, kind: NameKind): Explanation<never> | undefined {
  return view.name(name)?.kind === kind
    ? undefined
    : { allowed: false, chain: [], reason: `There is no ${kind} ${quote(name)}.` };
}

function* stepsBetween(view: View, user: string, permission: string, moment: Moment): Work<Step[]> {
  const [from, to] = [view.name(user), view.name(permission)];
  return from?.kind === 'user' && to?.kind === 'permission' ? yield* bestChain(view, from.name, to.name, moment) : [];
}

function explanationOf<L>(
  steps: Step[],
  links: L[],
  user: string,
  permission: string,
  shows: (step: Step) => boolean,
): Explanation<L> {
  if (steps.length === 0) return noChain(user, permission);
  const sentences = (texts: string[]): string[] => [...new Set(texts)].slice(0, 5);
  const obstacles = sentences(steps.filter((step) => step.obstacle).map((step) => obstacleInWords(step, permission)));
  if (obstacles.length > 0) return { allowed: false, chain: [], reason: obstacles.join(' '), blocked: links };
  const trusts = sentences(
    steps
      .filter(shows)
      .flatMap((step) => trustUnder(step.grant) ?? [])
      .map(trustInWords),
  );
  const under = trusts.length > 0 ? `, under ${trusts.join(' and ')}` : '';
  const length = steps.length === 1 ? 'one grant' : `a chain of ${steps.length} grants`;
  return { allowed: true, chain: links, reason: `${user} holds ${permission} by ${length}${under}.` };
}

/** The whole explanation, as the operator sees it. */
export function* explain(view: View, user: string, permission: string, moment: Moment): Work<Explanation> {
  const absent = absence(view, user, 'user') ?? absence(view, permission, 'permission');
  if (absent) return absent;
  const steps = yield* stepsBetween(view, user, permission, moment);
  return explanationOf(
    steps,
    steps.map((step) => linkOf(view, step, moment)),
    user,
    permission,
    () => true,
  );
}

/** The explanation as a tenant sees it: links that it is not party to are only counted. */
export function* explainTo(
  view: View,
  viewer: string,
  user: string,
  permission: string,
  moment: Moment,
): Work<Explanation<Link | Hidden>> {
  const [ownUser, ownPermission] = [sameName(tenantOf(user), viewer), sameName(tenantOf(permission), viewer)];
  if (!ownUser && !ownPermission) {
    throw new CttmError('forbidden', `${viewer} can ask only about its own users or its own permissions.`);
  }
  const absent = (ownUser && absence(view, user, 'user')) || (ownPermission && absence(view, permission, 'permission'));
  if (absent) return absent;

  const isParty = (step: Step): boolean => partiesOf(step.grant).includes(viewer);
  const mayLearn = (step: Step): boolean => {
    // Consent is what keeps a trustor from learning which of the trustee's users hold a role.
    if (step.obstacle === 'trust_awaiting_consent' && !ownUser && trustUnder(step.grant)?.trustee !== viewer)
      return false;
    return !step.obstacle || isParty(step) || (step.obstacle === 'no_third_trust' && step.start === viewer);
  };
  const steps = yield* stepsBetween(view, user, permission, moment);
  if (!steps.every(mayLearn)) return noChain(user, permission);

  const links: (Link | Hidden)[] = [];
  for (const step of steps) {
    const [last, tenant] = [links.at(-1), tenantOf(step.grant.what)];
    if (isParty(step)) links.push(linkOf(view, step, moment));
    else if (last && 'count' in last && last.tenant === tenant) last.count++;
    else links.push({ tenant, count: 1 });
  }
  return explanationOf(steps, links, user, permission, isParty);
}

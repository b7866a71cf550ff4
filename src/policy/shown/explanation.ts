import { CttmError, quote } from '../../base/errors';
import { bestChain, type Step } from '../decisions/explain';
import { conditionOf, idsIn } from '../conditions';
import { asChecked, inputsFor, type Passed, type Term } from '../decisions/terms';
import { activeUser } from '../decisions/holdings';
import { partiesOf } from '../facts/facts';
import type { Moment } from '../../base/moment';
import { type NameKind, resourceIn, sameName, tenantOf } from '../facts/names';
import {
  findTrust,
  STATE_IN_WORDS,
  stateOf,
  TRUST_STATES,
  trustInWords,
  type TrustState,
  trustUnder,
} from '../facts/trusts';
import { defined, showTime } from '../../base/values';
import type { View } from '../facts/view';
import type { Work } from '../../base/work';
import { PAGE_WEIGHT, showGrant, showTrust, weightOf } from './facts';
import { type Hidden, hidden } from './sight';
import { shownGrant } from '../kinds/grant';
import { trustWithoutScope } from './trusts';
import { flag, list, object, oneOf, optional, type Shape, text, titled, type TypeOf, union } from '../../base/shapes';
import { shownObstacle } from './grants';
import { idSpelt } from '../facts/ids';
import { typeOf } from '../facts/resource-types';
import { isForeign } from '../decisions/on-resources';

/** One grant of a chain. */
export const shownLink = titled(
  'Link',
  object({
    ...shownGrant.fields,
    /** The trust behind a crossing, without its scope, which may be long. */
    trust: optional(object({ ...trustWithoutScope.fields, state: oneOf(...TRUST_STATES) })),
    obstacle: optional(shownObstacle),
    /** With `condition_failed`: the condition, which may be that of a trust. */
    failed: optional(text),
  }),
);

export type Link = TypeOf<typeof shownLink>;

const shownChain = list(union(shownLink, hidden));

export const shownExplanation: Shape<Explanation<Link | Hidden>> = object({
  allowed: flag,
  chain: shownChain,
  reason: text,
  blocked: optional(shownChain),
});

export interface Explanation<L = Link> {
  allowed: boolean;
  /** The grants that allow it, from the user to the permission. Empty on a denial. */
  chain: L[];
  reason: string;
  /** On a denial: the chain that comes nearest, with an `obstacle` on each link that fails. */
  blocked?: L[];
}

/** One question, as somebody may see its answer. */
interface Telling {
  view: View;
  moment: Moment;
  user: string;
  permission: string;
  passed: Passed;
  /** None for the operator, who sees everything. */
  viewer?: string;
}

const isParty = ({ viewer }: Telling, fact: Term['on']): boolean =>
  viewer === undefined || partiesOf(fact).includes(viewer);

function linkOf(telling: Telling, { grant, obstacle, failed }: Step): Link {
  const { view, moment } = telling;
  const ref = trustUnder(grant);
  const trust = ref && findTrust(view, ref);
  return defined({
    ...showGrant(grant),
    trust: trust && { ...showTrust({ ...trust, scope: undefined }), state: stateOf(view, trust, moment) },
    obstacle,
    failed: failed && isParty(telling, failed.on) ? failed.when : undefined,
  });
}

/** Its text is for the two tenants of its grant or trust. What it found is for its author, who could find that out. */
function failureInWords(telling: Telling, term: Term): string {
  const { view, moment, user, permission, passed, viewer = term.author } = telling;
  if (!isParty(telling, term.on)) return `A condition that ${term.author} has set is not met.`;
  const { on, when } = term;
  const where =
    on.kind === 'grant' ? `the grant of ${on.what} to ${on.to}` : on.kind === 'trust' ? trustInWords(on) : on.name;
  const asked = { ...passed, owner: tenantOf(view.name(permission)?.name ?? '') };
  const why = conditionOf(when).whyNot(inputsFor(view, term, view.name(user), moment.now, asked));
  return `The condition \`${when}\` on ${where} is not met${viewer === term.author ? `: ${why}` : ''}.`;
}

function obstacleInWords(telling: Telling, { grant, start, obstacle, failed }: Step): string {
  if (failed) return failureInWords(telling, failed);
  const { permission } = telling;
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

const denial = (reason: string): Explanation<never> => ({ allowed: false, chain: [], reason });

function noChain({ view, user, permission, passed }: Telling): Explanation<never> {
  const sentence = `No chain of grants in force leads from ${user} to ${permission}`;
  const type = typeOf(view, permission);
  if (!type) return denial(`${sentence}.`);
  if (passed.resource === undefined) return denial(`${sentence}. A role on a resource counts only if one is passed.`);
  const [id] = idsIn(passed.resource, type.id, false);
  return denial(`${sentence} for ${id === undefined ? `this ${type.name}` : `${type.name} ${quote(id)}`}.`);
}

function foreignResource({ view, permission, passed }: Telling): Explanation<never> | undefined {
  const [name, type] = [view.name(permission)?.name, typeOf(view, permission)];
  if (!name || !type || !isForeign(view, name, passed.resource)) return undefined;
  return denial(`This ${type.name} is not ${tenantOf(name)}'s: its field ${type.tenant} must hold just that name.`);
}

function absence(view: View, name: string, kind: NameKind): Explanation<never> | undefined {
  const fact = view.name(name);
  if (fact?.kind !== kind) return denial(`There is no ${kind} ${quote(name)}.`);
  return fact.suspended && denial(`${fact.name} is suspended, and holds nothing.`);
}

function mayLearn(telling: Telling, step: Step): boolean {
  const { viewer, user } = telling;
  if (viewer === undefined || !step.obstacle) return true;
  const isOwnUser = sameName(tenantOf(user), viewer);
  // Consent is what keeps a trustor from learning which of the trustee's users hold a role.
  if (step.obstacle === 'trust_awaiting_consent' && !isOwnUser && trustUnder(step.grant)?.trustee !== viewer)
    return false;
  if (isParty(telling, step.grant)) return true;
  if (step.failed) return isOwnUser || isParty(telling, step.failed.on);
  return step.obstacle === 'no_third_trust' && step.start === viewer;
}

/** A chain that the viewer may not learn of is left out before the best is chosen, or its displacing a decoy would betray it. */
function* stepsOf(telling: Telling): Work<Step[]> {
  const { view, moment, user, permission, passed } = telling;
  const [from, to] = [activeUser(view, user), view.name(permission)];
  if (!from || to?.kind !== 'permission') return [];
  return yield* bestChain(
    view,
    from.name,
    to.name,
    asChecked(view, from, moment, { ...passed, owner: tenantOf(to.name) }),
    (step) => mayLearn(telling, step),
  );
}

function explanationOf<L>(telling: Telling, steps: Step[], links: L[]): Explanation<L> {
  const { user, permission } = telling;
  const foreign = foreignResource(telling);
  if (foreign || steps.length === 0) return foreign ?? noChain(telling);
  const sentences = (texts: string[]): string[] => [...new Set(texts)].slice(0, 5);
  const blocking = steps.filter((step) => step.obstacle).slice(0, 100);
  const obstacles = sentences(blocking.map((step) => obstacleInWords(telling, step)));
  if (obstacles.length > 0) return { ...denial(obstacles.join(' ')), blocked: links };
  const trusts = sentences(
    steps.flatMap(({ grant }) => (isParty(telling, grant) && trustUnder(grant)) || []).map(trustInWords),
  );
  const under = trusts.length > 0 ? `, under ${trusts.join(' and ')}` : '';
  const length = steps.length === 1 ? 'one grant' : `a chain of ${steps.length} grants`;
  const [resource] = steps.flatMap(({ grant }) => (isParty(telling, grant) && resourceIn(grant.what)) || []);
  const on = resource ? ` on ${resource.type} ${idSpelt(resource.id)}` : '';
  return { allowed: true, chain: links, reason: `${user} holds ${permission}${on} by ${length}${under}.` };
}

/** The whole explanation, as the operator sees it. */
export function* explain(
  view: View,
  user: string,
  permission: string,
  moment: Moment,
  passed: Passed = {},
): Work<Explanation> {
  const absent = absence(view, user, 'user') ?? absence(view, permission, 'permission');
  if (absent) return absent;
  const telling = { view, moment, user, permission, passed };
  const steps = yield* stepsOf(telling);
  const links: Link[] = [];
  for (const step of steps) {
    links.push(linkOf(telling, step));
    yield;
  }
  return explanationOf(telling, steps, links);
}

/** The explanation as a tenant sees it: links that it is not party to, or past a page's length, are only counted. */
export function* explainTo(
  view: View,
  viewer: string,
  user: string,
  permission: string,
  moment: Moment,
  passed: Passed = {},
): Work<Explanation<Link | Hidden>> {
  const [ownUser, ownPermission] = [sameName(tenantOf(user), viewer), sameName(tenantOf(permission), viewer)];
  if (!ownUser && !ownPermission) {
    throw new CttmError('forbidden', `${viewer} can ask only about its own users or its own permissions.`);
  }
  // Made-up resources would spell out a condition that the viewer is not shown.
  if (!ownPermission && (passed.resource ?? passed.context) !== undefined) {
    throw new CttmError('forbidden', `${viewer} can pass a resource or a context only for its own permissions.`);
  }
  const absent = (ownUser && absence(view, user, 'user')) || (ownPermission && absence(view, permission, 'permission'));
  if (absent) return absent;

  const telling = { view, moment, user, permission, passed, viewer };
  const steps = yield* stepsOf(telling);
  const links: (Link | Hidden)[] = [];
  let weight = 0;
  for (const step of steps) {
    const [last, tenant] = [links.at(-1), tenantOf(step.grant.what)];
    if (isParty(telling, step.grant) && weight <= PAGE_WEIGHT) {
      links.push(linkOf(telling, step));
      weight += weightOf(step.grant) + weightOf(step.failed?.on);
    } else if (last && 'count' in last && last.tenant === tenant) last.count++;
    else links.push({ tenant, count: 1 });
    yield;
  }
  return explanationOf(telling, steps, links);
}

import type { Moment } from '../../base/moment';
import { type Condition, type ConditionInputs, conditionOf } from '../conditions';
import type { GrantFact, NameFact, TrustFact } from '../facts/facts';
import { tenantOf } from '../facts/names';
import { consumerOf } from '../facts/trusts';
import type { View } from '../facts/view';
import { ownConditionOf } from '../facts/resource-types';

/** A condition, with the two tenants that decide what it may read. */
export interface Term {
  when: string;
  author: string;
  consumer: string;
  on: GrantFact | TrustFact | NameFact;
}

export function termOn(on: GrantFact | TrustFact | undefined): Term | undefined {
  if (on?.when === undefined) return undefined;
  return on.kind === 'grant'
    ? { when: on.when, author: on.issuer, consumer: tenantOf(on.to), on }
    : { when: on.when, author: on.trustor, consumer: consumerOf(on), on };
}

/** A permission's own condition. */
export function termOfPermission(view: View, name: string): Term | undefined {
  const when = ownConditionOf(view, name);
  if (when === undefined) return undefined;
  return { when, author: tenantOf(name), consumer: tenantOf(name), on: { kind: 'permission', name } };
}

/** What an app passes with a question. */
export interface Passed {
  resource?: unknown;
  context?: unknown;
}

/** What was passed, and the tenant whose permission is asked for. Only that tenant's conditions see it. */
export interface Asked extends Passed {
  owner: string;
}

function userAsSeenBy(
  view: View,
  { when, author, consumer }: Term,
  { name, attributes }: NameFact,
): ConditionInputs['user'] {
  const tenant = tenantOf(name);
  // A home can say anything of its users, so only a grant or trust that is made for them believes it.
  if (tenant !== consumer) return { name, tenant };
  if (!conditionOf(when).reads.attributes) return { name, tenant };
  const shared = author === tenant ? undefined : view.find({ kind: 'sharing', tenant, partner: author });
  if (author !== tenant && !shared) return { name, tenant };
  return { name, tenant, attributes: attributes ?? {}, shared: shared?.names };
}

const seesPassed = ({ author }: Term, owner: string | undefined): boolean => owner === author;

/** All that a condition may read. Whatever is left out here is unknown to it. */
export function inputsFor(
  view: View,
  term: Term,
  user: NameFact | undefined,
  now: number,
  asked?: Asked,
): ConditionInputs {
  const passed = seesPassed(term, asked?.owner) ? asked : undefined;
  return { user: user && userAsSeenBy(view, term, user), resource: passed?.resource, context: passed?.context, now };
}

/** What a chain is judged by: the time, and a verdict on each condition. */
export interface Circumstances {
  moment: Moment;
  meets(term: Term): boolean;
  /** The resource in question, or whichever suits best. Without it, a role on a resource gives nothing. */
  about?: { resource: unknown } | 'any';
}

export type Judge = (view: View, user: NameFact, moment: Moment, asked: Asked) => Circumstances;

/** As `check` judges. Without a user, a condition that reads one is not met. */
export function asChecked(view: View, user: NameFact | undefined, moment: Moment, asked?: Asked): Circumstances {
  return {
    moment,
    about: asked?.resource === undefined ? undefined : { resource: asked.resource },
    meets(term) {
      const condition = conditionOf(term.when);
      if (!user && condition.reads.user) return false;
      return condition.isTrue(inputsFor(view, term, user, condition.reads.now ? moment.now : 0, asked));
    },
  };
}

/** A term for one user and one owner's permission, as `check` judges it. It must not read the time, or outlive a change. */
export class BoundTerm {
  private readonly condition: Condition;
  private readonly user: ConditionInputs['user'];
  private readonly seesPassed: boolean;

  constructor(view: View, term: Term, user: NameFact, owner: string) {
    this.condition = conditionOf(term.when);
    this.user = userAsSeenBy(view, term, user);
    this.seesPassed = seesPassed(term, owner);
  }

  isMet(given: Passed): boolean {
    const passed = this.seesPassed ? given : undefined;
    return this.condition.isTrue({ user: this.user, resource: passed?.resource, context: passed?.context, now: 0 });
  }
}

/** Also counts a condition that some resource, context or time might meet. Without a user, one that some user might. */
export function asPossible(view: View, user: NameFact | undefined, moment: Moment, asked?: Asked): Circumstances {
  const { meets, about = 'any' } = asChecked(view, user, moment, asked);
  return {
    moment,
    about,
    meets(term) {
      const { reads } = conditionOf(term.when);
      return (reads.resource && about === 'any') || reads.context || reads.now || (reads.user && !user) || meets(term);
    },
  };
}

/** As `check` would judge with the best of resources. */
export function withAnyResource(view: View, user: NameFact, moment: Moment, asked: Asked): Circumstances {
  const { meets } = asChecked(view, user, moment, asked);
  return {
    moment,
    about: 'any',
    meets: (term) =>
      term.author === asked.owner
        ? conditionOf(term.when).mightBeTrue(inputsFor(view, term, user, moment.now, asked))
        : meets(term),
  };
}

/** Counts no chain that has a condition. */
export function unconditionally(moment: Moment): Circumstances {
  return { moment, meets: () => false };
}

/** The same circumstances, which also tell of each condition that they are asked about. */
export function noting({ moment, meets, about }: Circumstances, note: (term: Term) => void): Circumstances {
  return {
    moment,
    about,
    meets: (term) => {
      note(term);
      return meets(term);
    },
  };
}

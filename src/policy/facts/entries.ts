import { descriptionOf } from '../kinds/table';
import { type Effect, type Fact, isName, partiesOf } from './facts';
import { fold, tenantOf } from './names';
import type { Work } from '../../base/work';

/** A place in the log. The id tells this history from another that has reached the same number. */
export interface Position {
  revision: number;
  id: string;
}

export const EMPTY_LOG: Position = { revision: 0, id: '' };

/** One change, as the log keeps it. */
export interface Entry extends Position {
  /** The id of the entry before. */
  previous: string;
  at: number;
  /** What was asked for, such as `grant`, `apply` or `deleteTenant`. */
  action: string;
  /** The tenant that acted. */
  tenant?: string;
  /** The user who asked; none for the operator. */
  actor?: string;
  keyId?: string;
  /** Every tenant that the effects touch, in lower case; `*` stands for all. */
  tenants: string[];
  effects: Effect[];
}

/** Names of all the tenants that a fact touches. */
export function namesIn(fact: Fact): string[] {
  if (fact.kind === 'grant' || isName(fact)) return partiesOf(fact);
  return descriptionOf(fact).touches?.(fact) ?? partiesOf(fact);
}

export function* tenantsTouchedBy(effects: readonly Effect[]): Work<string[]> {
  const tenants = new Set<string>();
  for (const { before, after } of effects) {
    for (const fact of [before, after]) if (fact) for (const name of namesIn(fact)) tenants.add(fold(tenantOf(name)));
    yield;
  }
  return [...tenants];
}

import { descriptionOf } from '../kinds/table';
import type { Fact } from './facts';

/** The one tenant that may write a fact. None for the operator's. */
export function authorOf(fact: Fact): string | undefined {
  return descriptionOf(fact).author(fact);
}

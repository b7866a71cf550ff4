import { type Fact, partiesOf } from './facts';

/** The one tenant that may write a fact. None for the operator's. */
export function authorOf(fact: Fact): string | undefined {
  if (fact.kind === 'grant') return fact.issuer;
  return fact.kind === 'answer' ? fact.trustee : partiesOf(fact)[0];
}

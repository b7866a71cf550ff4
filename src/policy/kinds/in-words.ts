import { descriptionOf, KINDS, type ShownFact } from './table';
import { type Term, textOf, type Words } from './words';

// The words that the command, the console and the audit trail's CSV file have for a fact and for an effect.

interface Sides {
  before?: ShownFact;
  after?: ShownFact;
}

/** All the terms of a fact. With `isShort`, as in the command's lines, its details are left out. */
export function termsOf({ terms = [], details = [] }: Words, { isShort = false } = {}): Term[] {
  return isShort ? terms : [...terms, ...details];
}

export function wordsOf(fact: ShownFact): Words {
  // A console that is still open may meet a kind from a newer server.
  return fact.kind in KINDS ? descriptionOf(fact).words(fact) : { subject: `fact of the kind ${fact.kind}` };
}

const withTerms = (subject: string, terms: string | undefined): string => (terms ? `${subject} (${terms})` : subject);

/** A fact on one short line, with any more terms. */
export function factInWords(fact: ShownFact, ...more: Term[]): string {
  const words = wordsOf(fact);
  return withTerms(textOf([words.subject]), textOf([...termsOf(words, { isShort: true }), ...more]));
}

/** An effect on one line, with its old and new values: `grant a#shop to b@shop (plain) -> (expires …)`. */
export function effectInWords({ before, after }: Sides, options?: { isShort: boolean }): string {
  const words = wordsOf((after ?? before) as ShownFact);
  const subject = textOf([words.subject]);
  const terms = textOf(termsOf(words, options));
  if (!before || !after) return withTerms(subject, terms);
  const was = textOf(termsOf(wordsOf(before), options));
  return was === terms
    ? withTerms(subject, words.unseenEdit)
    : `${subject} (${was || 'plain'}) -> (${terms || 'plain'})`;
}

/** What an effect changed inside a fact that holds many things, such as the catalog. */
export function differencesIn({ before, after }: Sides): string[] {
  const fact = (after ?? before) as ShownFact;
  return (fact.kind in KINDS && descriptionOf(fact).differences?.(before, after)) || [];
}

import { type Condition, parseCondition } from './condition';

// Closures take memory in proportion to their text, so the cache is bounded by its characters.
const MOST_CHARACTERS = 2_000_000;
const CHARACTERS_PER_ENTRY = 40;

const cache = new Map<string, Condition>();
let characters = 0;

/** Stands in for a text that a later release wrote, or that was damaged. */
function neverTrue(text: string): Condition {
  return {
    text,
    reads: { user: false, attributes: false, resource: false, context: false, now: false },
    cost: 1,
    isTrue: () => false,
    mightBeTrue: () => false,
    whyNot: () => 'this version of cttm cannot read it',
    query: () => false,
  };
}

function compile(text: string): Condition {
  try {
    return parseCondition(text);
  } catch {
    return neverTrue(text);
  }
}

function remember(text: string): Condition {
  const condition = compile(text);
  const weight = String(text).length + CHARACTERS_PER_ENTRY;
  if (characters + weight > MOST_CHARACTERS) {
    cache.clear();
    characters = 0;
  }
  cache.set(text, condition);
  characters += weight;
  return condition;
}

/** The condition for a stored text. One that does not parse is never true. */
export function conditionOf(text: string): Condition {
  return cache.get(text) ?? remember(text);
}

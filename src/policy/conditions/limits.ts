export const CONDITION_LIMITS = {
  length: 4_096,
  nodes: 1_000,
  /** Brackets and fields, one inside another. */
  depth: 32,
  /** Of a list that `in` or `==` goes through. A longer one is an error. */
  listItems: 100_000,
  /** In all the lists that one evaluation reads. Sixteen characters of a text count as one. */
  itemsInAll: 400_000,
  durationYears: 1_000,
} as const;

export const ATTRIBUTE_LIMITS = {
  attributes: 100,
  name: 256,
  text: 2_048,
  listItems: 1_000,
  /** Characters in all the names and texts of one user. */
  total: 100_000,
} as const;

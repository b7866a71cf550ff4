export const SCIM_LIMITS = {
  text: 2_048,
  /** Values of one attribute, other than a group's members. */
  values: 100,
  /** Characters of one user or group as JSON, without members. */
  resource: 32_768,
  operations: 10_000,
  /** Characters of a filter, or of a path. */
  filter: 4_096,
  filterDepth: 16,
  /** Names in `attributes` or `excludedAttributes`. */
  selected: 200,
  defaultPage: 100,
  page: 1_000,
  /** A page ends early once it is worth so many members. A user is worth about five. */
  pageWeight: 20_000,
} as const;

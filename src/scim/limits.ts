export const SCIM_LIMITS = {
  text: 2_048,
  /** Values of one attribute, other than a group's members. */
  values: 100,
  /** Characters of one user or group as JSON, without members. */
  resource: 32_768,
  operations: 10_000,
  /** Operations on one member each, that stay well within a proxy's usual limit of 1 MB for a body. */
  advisedOperations: 1_000,
  /** Characters of a filter, or of a path. */
  filter: 4_096,
  filterDepth: 16,
  /** Names in `attributes` or `excludedAttributes`. */
  selected: 200,
  defaultPage: 100,
  page: 1_000,
  /** A page is read and sent in parts, each worth about so many members. A user is worth about five. */
  partWeight: 5_000,
  /** What is noted of all that one request left out. */
  omissions: 20,
} as const;

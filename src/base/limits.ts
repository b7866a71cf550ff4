/** Limits on library input. Past one, a call is refused before any work is done. */
export const LIMITS = {
  tenantName: 64,
  name: 256,
  changesInBatch: 1_000_000,
  namesInScope: 10_000,
  activeRoles: 1_000,
  defaultPage: 1_000,
  page: 100_000,
  waitingChanges: 200_000,
  /** How many changes to the tenants concerned may have come since `ifRevision`. */
  changesSinceRevision: 10_000,
  /** How many effects of those changes may have to be taken back. */
  effectsSinceRevision: 500_000,
  /** The weight of a change that a user asks for. Every other tenant's changes wait while it is taken. */
  effectsInChange: 250_000,
  /** So that however many a stranger has made, they can be ended. */
  membershipsEndedAtOnce: 100_000,
  /** How long the work on a user's request may take, not counting its pauses. */
  requestMs: 30_000,
  label: 200,
  redirectUris: 20,
  redirectUri: 500,
  catalogNames: 5_000,
  catalogGrants: 20_000,
  resourceTypes: 200,
  /** How many different sets of conditions may lead from one user to one permission, for a filter. */
  waysInFilter: 256,
  /** What tenants other than the user's home may take of a filter for all tenants. MongoDB takes 16 MB. */
  bytesOfOthersInFilter: 8_000_000,
} as const;

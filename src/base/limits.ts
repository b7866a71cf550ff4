/** Limits on library input. Past one, a call is refused before any work is done. */
export const LIMITS = {
  tenantName: 64,
  name: 256,
  changesInBatch: 1_000_000,
  namesInScope: 10_000,
  activeRoles: 1_000,
  defaultPage: 1_000,
  page: 100_000,
  keyLabel: 200,
  waitingChanges: 200_000,
  /** How many changes to the tenants concerned may have come since `ifRevision`. */
  changesSinceRevision: 10_000,
  /** How many grants a preview may have to look at. */
  previewSteps: 10_000_000,
} as const;

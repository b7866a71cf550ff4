const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

export const SSO_LIMITS = {
  metadataBytes: 1024 * 1024,
  metadataNodes: 10_000,
  certificates: 20,
  messageBytes: 256 * 1024,
  messageNodes: 6_000,
  logoutBytes: 32 * 1024,
  logoutNodes: 200,
  verifyMs: 10_000,
  xmlDepth: 40,
  scopes: 50,
  /** Claims and their values, in an ID token and UserInfo together. */
  claimValues: 20_000,
  roleRules: 1_000,
  signInRules: 20,
  /** In all of a tenant's rules together. */
  ruleValues: 10_000,
  /** An attribute's name, a value in a rule, an id, a secret or a URL. */
  text: 2_048,
  clockSkewMs: 2 * MINUTE,
  /** However long it says that it is valid. Its id is remembered for longer. */
  messageAgeMs: 60 * MINUTE,
  /** From the start of a sign-in to the provider's answer. */
  pendingMs: 15 * MINUTE,
  fetchBytes: 1024 * 1024,
  fetchMs: 10_000,
  fetchRedirects: 3,
  /** In an OpenID Connect provider's key set. */
  signingKeys: 100,
  /** A longer ID token is not kept for logout, since it would not fit in a URL. */
  idTokenHint: 6_000,
  keyPairs: 5,
  /** EncryptedKey elements in a message. Each is tried with each key pair. */
  wrappedKeys: 8,
  /** Each try parses one anew. An ordinary one has under 30. */
  wrappedKeyNodes: 100,
  label: 200,
  shortestLapseMs: MINUTE,
  longestLapseMs: 3_650 * DAY,
  certificateWarningMs: 30 * DAY,
  /** From the headers of a posted form to its end. */
  formMs: 30_000,
} as const;

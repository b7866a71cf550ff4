// What the admin API sends, as far as the console reads it. openapi.json is the whole.

export interface Page<T = string> {
  items: T[];
  next?: string;
}

export interface PageQuery {
  q?: string;
  after?: string;
  limit?: number;
}

/** Stands for names that this tenant is not shown. */
export interface Hidden {
  tenant: string;
  count: number;
}

export interface Me {
  user?: string;
  operator: boolean;
  selfService: boolean;
  loginUrl?: string;
}

export interface Tenant {
  name: string;
  requireConsent: boolean;
  mayManage: boolean;
  trustTypes: TrustType[];
  counts: Record<'users' | 'roles' | 'permissions' | 'grants' | 'trusts' | 'keys', number>;
}

export type TrustType = 'alpha' | 'beta' | 'gamma';
export type TrustState = 'live' | 'declined' | 'awaiting_consent' | 'off' | 'suspended' | 'expired';
type Answer = 'accepted' | 'declined';

export interface TrustRef {
  trustor: string;
  trustee: string;
  type: TrustType;
}

interface TrustTerms {
  scope?: string[];
  expiresAt?: string;
  suspended?: boolean;
}

export interface Trust extends TrustRef, TrustTerms {
  state: TrustState;
  answer?: Answer;
  grants: number;
}

export interface Grant {
  what: string;
  to: string;
  issuer: string;
  via?: TrustType;
  expiresAt?: string;
  byRule?: true;
  /** Why it is not in force, or in a chain why it does not count. */
  obstacle?: string;
}

export interface Link extends Grant {
  trust?: TrustRef & { expiresAt?: string };
}

export interface Explanation {
  allowed: boolean;
  reason: string;
  chain: (Link | Hidden)[];
  blocked?: (Link | Hidden)[];
}

export interface Key {
  id: string;
  user: string;
  label?: string;
  roles?: string[];
  createdAt: string;
  expiresAt?: string;
}

export type Change =
  | { op: 'create' | 'remove'; name: string }
  | { op: 'grant'; what: string; to: string; expiresAt?: string }
  | { op: 'revoke'; what: string; from: string }
  | ({ op: 'trust' | 'untrust'; trustee: string; type: TrustType } & TrustTerms)
  | { op: 'accept' | 'decline'; trustor: string; type: TrustType }
  | { op: 'configure'; requireConsent: boolean };

export type Fact =
  | { kind: 'tenant'; name: string; requireConsent: boolean; redirectUris?: string[] }
  | { kind: 'user' | 'role' | 'permission'; name: string }
  | ({ kind: 'grant' } & Grant)
  | ({ kind: 'trust' } & TrustRef & TrustTerms)
  | ({ kind: 'answer'; answer: Answer } & TrustRef)
  | ({ kind: 'key' } & Key)
  | { kind: 'binding'; user: string }
  | { kind: 'domain'; domain: string; tenant: string }
  | { kind: 'sso'; tenant: string };

export interface Effect {
  before?: Fact;
  after?: Fact;
}

export type AccessChange = Record<'users' | 'gains' | 'loses', (string | Hidden)[]>;

export interface Preview {
  revision: number;
  /** About sign-in settings. */
  warnings?: string[];
  access: AccessChange[];
  effects: Effect[];
  otherEffects: Hidden[];
  totals: Record<'usersGaining' | 'usersLosing' | 'deletedGrants' | 'effects', number>;
}

export interface AuditEntry {
  revision: number;
  at: string;
  action: string;
  tenant?: string;
  actor?: string | Hidden;
  keyId?: string;
  effects: Effect[];
  otherEffects: Hidden[];
}

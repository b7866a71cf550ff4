import type { AttributeValue } from '../conditions';
import { isReserved, kindOf, type NameKind, tenantOf } from './names';
import { indexEntriesOf } from './scim';

// Facts are plain JSON, and are the stored format. Each spells a name as it was first written, so
// names taken from facts compare with ===. Times are milliseconds since 1970.

export const TRUST_TYPES = ['alpha', 'beta', 'gamma'] as const;
export type TrustType = (typeof TRUST_TYPES)[number];

export const GRANT_KINDS = ['role-to-user', 'permission-to-role', 'role-to-role', 'permission-to-user'] as const;

export interface SettingsFact {
  kind: 'settings';
  trustTypes: TrustType[];
}

/** The stored format, from version 2 on. It says which facts the processes on this store can be trusted to obey. */
export interface FormatFact {
  kind: 'format';
  version: number;
}

export interface TenantFact {
  kind: 'tenant';
  name: string;
  /** No entry of the log before this revision is about this tenant, whatever name it bears. */
  born: number;
  requireConsent: boolean;
  /** For a self-service tenant: the operator-made tenant whose quota it counts against. */
  sponsor?: string;
  /** Where its apps take a browser back from sign-in. Sorted, and never empty. */
  redirectUris?: string[];
}

/** The name of a deleted tenant, in lower case. */
export interface RetiredFact {
  kind: 'retired';
  name: string;
}

export interface NameFact {
  kind: NameKind;
  name: string;
  /** Users only. Tells a user from an earlier one of the same name, whose sessions have ended. */
  born?: number;
  /** Users only. The identity at the home tenant's provider that this user is bound to. */
  subject?: string;
  /** Users only. For people to read. */
  label?: string;
  attributes?: Record<string, AttributeValue>;
  /** Users only. Who suspended it: provisioning resumes only whom it suspended. */
  suspended?: 'admin' | 'provisioning';
  /** Roles only. The tenant had this role before the catalog did, and it has become the catalog's. */
  adopted?: true;
}

export interface GrantFact {
  kind: 'grant';
  what: string;
  to: string;
  issuer: string;
  /** The type of the trust that it rests on. Set if and only if the grant crosses. */
  via?: TrustType;
  expiresAt?: number;
  byRule?: true;
  /** A condition in CEL. */
  when?: string;
  /** Set on a grant that the catalog implies. Such a grant is never stored. */
  inCatalog?: true;
}

/** Its ends are stems, such as `edit%` and `editor#`. */
export type CatalogGrant = Pick<GrantFact, 'what' | 'to' | 'when'>;

/** The names and grants that every tenant has. Its names are stems, and its lists are sorted. */
export interface CatalogFact {
  kind: 'catalog';
  version: number;
  names: string[];
  grants: CatalogGrant[];
}

export interface TrustRef {
  trustor: string;
  trustee: string;
  type: TrustType;
}

export interface TrustFact extends TrustRef {
  kind: 'trust';
  scope?: string[];
  expiresAt?: number;
  suspended: boolean;
  when?: string;
}

export interface AnswerFact extends TrustRef {
  kind: 'answer';
  answer: 'accepted' | 'declined';
}

export interface KeyFact {
  kind: 'key';
  id: string;
  user: string;
  hash: string;
  label?: string;
  roles?: string[];
  /** The user who issued it. None for the operator, and before format 3. */
  issuedBy?: string;
  createdAt: number;
  expiresAt?: number;
}

/** The attributes of a home tenant's users that a partner's conditions may read. */
export interface SharingFact {
  kind: 'sharing';
  tenant: string;
  partner: string;
  names: string[];
}

export interface InvitationFact {
  kind: 'invitation';
  id: string;
  role: string;
  hash: string;
  /** None for the operator. */
  maker?: { user: string; born?: number; keyId?: string; roles?: readonly string[] };
  createdAt: number;
  expiresAt: number;
}

export interface SsoFact {
  kind: 'sso';
  tenant: string;
  /** What a rule matches on is federation's business; here only its role counts. */
  roleRules: { role: string }[];
  /** The rest is opaque to the policy, and never shown from here: it may hold a sealed secret. */
  settings: { [name: string]: unknown; createUsers?: boolean };
  /** A membership that a rule made lapses this long after the user's last sign-in. */
  lapseAfterMs?: number;
  /** The users' attributes that each sign-in sets. Where each comes from is federation's business. */
  attributes?: { name: string }[];
}

/** Ties a user to the id by which one identity provider knows that person for good. */
export interface BindingFact {
  kind: 'binding';
  tenant: string;
  /** A digest of the provider and its id for the person. */
  id: string;
  /** A digest of the provider. A user has at most one binding to each. */
  provider: string;
  user: string;
}

/** An e-mail domain that the operator has confirmed as a tenant's. */
export interface DomainFact {
  kind: 'domain';
  domain: string;
  tenant: string;
}

export interface ScimKey {
  id: string;
  hash: string;
  label?: string;
  /** The user who issued it. None for the operator, and before format 3. */
  issuedBy?: string;
  createdAt: number;
  expiresAt?: number;
}

/** The keys of a tenant's SCIM client. There is at least one. */
export interface ScimKeysFact {
  kind: 'scimKeys';
  tenant: string;
  keys: ScimKey[];
}

export type ScimType = 'User' | 'Group';

/** As the SCIM client sent them. The policy reads only those that are named here. */
export interface ScimAttributes {
  [name: string]: unknown;
  userName?: string;
  displayName?: string;
  externalId?: string;
  active?: boolean;
  emails?: { value?: string }[];
}

/** What SCIM keeps of a user, or of a group. A group's members are the members of its role. */
export interface ScimResourceFact {
  kind: 'scimResource';
  tenant: string;
  /** A random UUID. */
  id: string;
  type: ScimType;
  /** The user, or the group's role. */
  name: string;
  attributes: ScimAttributes;
  createdAt: number;
  modifiedAt: number;
}

/** What is left of a user whom SCIM deleted or renamed: enough to know the person at a sign-in. */
export interface ScimTombstoneFact {
  kind: 'scimTombstone';
  tenant: string;
  id: string;
  user: string;
  userName: string;
  externalId?: string;
  /** The ids of the user's bindings. */
  bindings: string[];
  /** An admin had suspended the user. */
  suspended?: true;
  /** The user is still there, and SCIM renamed it while an admin had it suspended. This counts for as long as that does. */
  renamed?: true;
}

/** The facts that are neither names nor grants. They are few, and are kept as they are. */
export type SideFact =
  | SettingsFact
  | FormatFact
  | CatalogFact
  | TenantFact
  | RetiredFact
  | TrustFact
  | AnswerFact
  | SharingFact
  | KeyFact
  | InvitationFact
  | SsoFact
  | BindingFact
  | ScimKeysFact
  | ScimResourceFact
  | ScimTombstoneFact
  | DomainFact;
export type Fact = SideFact | NameFact | GrantFact;

/** The fields that identify a fact. */
export type Ref =
  | Pick<SettingsFact | FormatFact | CatalogFact, 'kind'>
  | Pick<TenantFact | RetiredFact | NameFact, 'kind' | 'name'>
  | Pick<GrantFact, 'kind' | 'what' | 'to' | 'issuer'>
  | Pick<TrustFact | AnswerFact, 'kind' | keyof TrustRef>
  | Pick<SharingFact, 'kind' | 'tenant' | 'partner'>
  | Pick<KeyFact | InvitationFact, 'kind' | 'id'>
  | Pick<SsoFact | ScimKeysFact, 'kind' | 'tenant'>
  | Pick<BindingFact | ScimResourceFact | ScimTombstoneFact, 'kind' | 'tenant' | 'id'>
  | Pick<DomainFact, 'kind' | 'domain'>;

export type FactOf<R extends Ref> = R['kind'] extends NameKind ? NameFact : Extract<Fact, { kind: R['kind'] }>;

/** What a change did to one fact: made it, deleted it, or (with both) replaced it. */
export interface Effect {
  before?: Fact;
  after?: Fact;
}

export function factIn(effect: Effect): Fact {
  return (effect.after ?? effect.before) as Fact;
}

export function isName(fact: Ref): fact is NameFact {
  return fact.kind === 'user' || fact.kind === 'role' || fact.kind === 'permission';
}

export function isOwnRole(fact: Fact): fact is NameFact {
  return fact.kind === 'role' && !fact.adopted && !isReserved(fact.name);
}

export function isMembership({ what, to }: Pick<GrantFact, 'what' | 'to'>): boolean {
  return kindOf(to) === 'user' && kindOf(what) === 'role';
}

/** No name holds a control character, so this cannot be mistaken for part of one. */
export const ID_SEPARATOR = '\t';

export function idOf(ref: Ref): string {
  switch (ref.kind) {
    case 'settings':
    case 'format':
    case 'catalog':
      return ref.kind;
    case 'grant':
      return `grant\t${ref.to}\t${ref.what}\t${ref.issuer}`;
    case 'trust':
    case 'answer':
      return `${ref.kind}\t${ref.trustor}\t${ref.trustee}\t${ref.type}`;
    case 'sharing':
      return `sharing\t${ref.tenant}\t${ref.partner}`;
    case 'key':
    case 'invitation':
      return `${ref.kind}\t${ref.id}`;
    case 'sso':
    case 'scimKeys':
      return `${ref.kind}\t${ref.tenant}`;
    case 'binding':
    case 'scimResource':
    case 'scimTombstone':
      return `${ref.kind}\t${ref.tenant}\t${ref.id}`;
    case 'domain':
      return `domain\t${ref.domain}`;
    default:
      return `${ref.kind}\t${ref.name}`;
  }
}

/** The tenants that a fact belongs to, or stands between. */
export function partiesOf(fact: Fact): string[] {
  switch (fact.kind) {
    case 'settings':
    case 'format':
    case 'catalog':
    case 'retired':
      return [];
    case 'grant':
      return [tenantOf(fact.what), tenantOf(fact.to)];
    case 'trust':
    case 'answer':
      return [fact.trustor, fact.trustee];
    case 'sharing':
      return [fact.tenant, fact.partner];
    case 'key':
      return [tenantOf(fact.user)];
    case 'invitation':
      return [tenantOf(fact.role)];
    case 'sso':
    case 'binding':
    case 'scimKeys':
    case 'scimResource':
    case 'scimTombstone':
    case 'domain':
      return [fact.tenant];
    default:
      return [tenantOf(fact.name)];
  }
}

/** Stands for every tenant at once. Facts that belong to none are anchored here. */
export const PLATFORM = '*';

/** The tenants and names whose removal must delete or rewrite this fact, and the index entries that find it. */
export function anchorsOf(fact: Fact): string[] {
  switch (fact.kind) {
    case 'trust':
      return [...partiesOf(fact), ...(fact.scope ?? [])];
    case 'answer':
    case 'sharing':
      return partiesOf(fact);
    case 'invitation':
      return [...partiesOf(fact), fact.role];
    case 'retired':
      return [PLATFORM];
    case 'key':
      return [...partiesOf(fact), fact.user, ...(fact.roles ?? [])];
    case 'sso':
      return [fact.tenant, ...fact.roleRules.map((rule) => rule.role)];
    case 'binding':
      return [fact.user];
    case 'scimResource':
      return [fact.name, ...indexEntriesOf(fact)];
    case 'scimTombstone':
      return [...(fact.renamed ? [fact.user] : []), ...indexEntriesOf(fact)];
    case 'scimKeys':
    case 'domain':
      return [fact.tenant];
    default:
      return [];
  }
}

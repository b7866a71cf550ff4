import {
  type AnswerFact,
  type Effect,
  type Fact,
  type GrantFact,
  type InvitationFact,
  type KeyFact,
  type NameFact,
  type ScimKey,
  type TrustFact,
  type TrustRef,
  type TrustType,
} from '../facts/facts';
import type { AttributeValue } from '../conditions';
import { showCatalog, type ShownCatalog } from './catalog';
import { defined, showTime } from '../../base/values';

// Facts as people and programs see them: times in ISO 8601, and no hash, secret or bookkeeping.

export interface ShownGrant {
  what: string;
  to: string;
  issuer: string;
  /** The type of the trust that it rests on, if it crosses. */
  via?: TrustType;
  expiresAt?: string;
  /** Set on a membership that a sign-in rule made. */
  byRule?: true;
  /** Its condition. */
  when?: string;
  /** Set on a grant that every tenant has from the catalog. */
  inCatalog?: true;
}

export interface ShownTrust extends TrustRef {
  scope?: string[];
  expiresAt?: string;
  suspended: boolean;
  when?: string;
}

export interface ShownUser {
  name: string;
  label?: string;
  attributes?: Record<string, AttributeValue>;
  suspended?: true;
}

export interface ShownInvitation {
  id: string;
  role: string;
  /** None for the operator. */
  maker?: string;
  createdAt: string;
  expiresAt: string;
}

export interface ShownKey {
  id: string;
  user: string;
  label?: string;
  roles?: string[];
  /** None for the operator, and for a key from before format 3. */
  issuedBy?: string;
  createdAt: string;
  expiresAt?: string;
}

export type ShownScimKey = Omit<ShownKey, 'user' | 'roles'>;

export type ShownFact =
  | { kind: 'settings'; trustTypes: TrustType[] }
  | { kind: 'format'; version: number }
  | { kind: 'tenant'; name: string; requireConsent: boolean; redirectUris?: string[] }
  | ({ kind: 'catalog' } & ShownCatalog)
  | ({ kind: 'user' } & ShownUser)
  | { kind: 'role' | 'permission' | 'retired'; name: string; adopted?: true }
  | { kind: 'sharing'; tenant: string; partner: string; names: string[] }
  | ({ kind: 'invitation' } & ShownInvitation)
  | ({ kind: 'grant' } & ShownGrant)
  | ({ kind: 'trust' } & ShownTrust)
  | ({ kind: 'answer'; answer: AnswerFact['answer'] } & TrustRef)
  | ({ kind: 'key' } & ShownKey)
  | { kind: 'binding'; user: string }
  | { kind: 'scimKeys'; tenant: string; keys: ShownScimKey[] }
  /** `knownAs` is its `userName`, or a group's `displayName`. */
  | { kind: 'scimResource'; id: string; name: string; knownAs: string; active?: boolean }
  | { kind: 'scimTombstone'; user: string; renamed?: true }
  | { kind: 'domain'; domain: string; tenant: string }
  | { kind: 'sso'; tenant: string };

export interface ShownEffect {
  before?: ShownFact;
  after?: ShownFact;
}

export function showGrant({ what, to, issuer, via, expiresAt, byRule, when, inCatalog }: GrantFact): ShownGrant {
  return defined({ what, to, issuer, via, expiresAt: showTime(expiresAt), byRule, when, inCatalog });
}

export function showTrust({ trustor, trustee, type, scope, expiresAt, suspended, when }: TrustFact): ShownTrust {
  return defined({
    trustor,
    trustee,
    type,
    scope: scope && [...scope],
    expiresAt: showTime(expiresAt),
    suspended,
    when,
  });
}

export function showUser({ name, label, attributes, suspended }: NameFact): ShownUser {
  return defined({
    name,
    label,
    attributes: attributes && structuredClone(attributes),
    suspended: suspended && (true as const),
  });
}

export function showInvitation({ id, role, maker, createdAt, expiresAt }: InvitationFact): ShownInvitation {
  const times = { createdAt: showTime(createdAt) as string, expiresAt: showTime(expiresAt) as string };
  return defined({ id, role, maker: maker?.user, ...times });
}

export function showKey({ id, user, label, roles, issuedBy, createdAt, expiresAt }: KeyFact): ShownKey {
  return defined({
    id,
    user,
    label,
    roles: roles && [...roles],
    issuedBy,
    createdAt: showTime(createdAt) as string,
    expiresAt: showTime(expiresAt),
  });
}

export function showScimKey({ id, label, issuedBy, createdAt, expiresAt }: ScimKey): ShownScimKey {
  return defined({
    id,
    label,
    issuedBy,
    createdAt: showTime(createdAt) as string,
    expiresAt: showTime(expiresAt),
  });
}

function showFact(fact: Fact): ShownFact {
  switch (fact.kind) {
    case 'settings':
      return { kind: fact.kind, trustTypes: [...fact.trustTypes] };
    case 'tenant':
      return defined({
        kind: fact.kind,
        name: fact.name,
        requireConsent: fact.requireConsent,
        redirectUris: fact.redirectUris?.slice(),
      });
    case 'grant':
      return { kind: fact.kind, ...showGrant(fact) };
    case 'trust':
      return { kind: fact.kind, ...showTrust(fact) };
    case 'format':
    case 'answer':
    case 'domain':
      return { ...fact };
    case 'binding':
      return { kind: fact.kind, user: fact.user };
    case 'scimTombstone':
      return defined({ kind: fact.kind, user: fact.user, renamed: fact.renamed });
    case 'scimKeys':
      return { ...fact, keys: fact.keys.map(showScimKey) };
    case 'scimResource': {
      const { userName, displayName = '', active } = fact.attributes;
      return defined({ kind: fact.kind, id: fact.id, name: fact.name, knownAs: userName ?? displayName, active });
    }
    case 'key':
      return { kind: fact.kind, ...showKey(fact) };
    case 'sso':
      return { kind: fact.kind, tenant: fact.tenant };
    case 'catalog':
      return { kind: fact.kind, ...showCatalog(fact) };
    case 'sharing':
      return { ...fact, names: [...fact.names] };
    case 'invitation':
      return { kind: fact.kind, ...showInvitation(fact) };
    case 'user':
      return { kind: fact.kind, ...showUser(fact) };
    case 'role':
      return defined({ kind: fact.kind, name: fact.name, adopted: fact.adopted });
    default:
      return { kind: fact.kind, name: fact.name };
  }
}

export function showEffect({ before, after }: Effect): ShownEffect {
  return defined({ before: before && showFact(before), after: after && showFact(after) });
}

/** A page ends once it weighs this much, since one trust's scope can be longer than a page of names. */
export const PAGE_WEIGHT = 20_000;

/** About how many names a fact takes to show. */
export function weightOf(fact: Fact | ShownFact | undefined): number {
  if (!fact) return 0;
  if (fact.kind === 'user' || fact.kind === 'catalog') return 1 + (JSON.stringify(fact).length >> 6);
  const listed = fact.kind === 'trust' ? fact.scope : fact.kind === 'key' ? fact.roles : undefined;
  return 1 + (listed?.length ?? 0) + ('when' in fact ? (fact.when ?? '').length >> 6 : 0);
}

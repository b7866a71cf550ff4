import { grant, type GrantFact } from '../kinds/grant';
import { anyName, type NameFact } from '../kinds/names';
import { descriptionOf, type Fact, type FactOfKind, type Ref } from '../kinds/table';
import { isOnResource, isReserved, kindOf, wholeOf } from './names';

// Facts are plain JSON, and are the stored format. Each spells a name as it was first written, so
// names taken from facts compare with ===. Times are milliseconds since 1970. `../kinds/` describes each kind.

// The kinds that many files name. Import any other from its own file.
export type { AnswerFact } from '../kinds/answer';
export type { BindingFact } from '../kinds/binding';
export type { CatalogFact, CatalogGrant } from '../kinds/catalog';
export type { FormatFact } from '../kinds/format';
export type { InvitationFact } from '../kinds/invitation';
export type { KeyFact } from '../kinds/key';
export { PLATFORM } from '../kinds/kind';
export type { ScimKey, ScimKeysFact } from '../kinds/scim-keys';
export type { ScimAttributes, ScimResourceFact, ScimType } from '../kinds/scim-resource';
export type { ScimTombstoneFact } from '../kinds/scim-tombstone';
export type { ScopeEntryFact } from '../kinds/scope-entry';
export type { SsoFact } from '../kinds/sso';
export type { TenantFact } from '../kinds/tenant';
export { TRUST_TYPES, type TrustFact, type TrustRef, type TrustType } from '../kinds/trust';
export type { Fact, GrantFact, NameFact, Ref };

export const GRANT_KINDS = ['role-to-user', 'permission-to-role', 'role-to-role', 'permission-to-user'] as const;

/** The facts that are neither names nor grants. They are few, and are kept as they are. */
export type SideFact = Exclude<Fact, NameFact | GrantFact>;

export type FactOf<R extends Ref> = FactOfKind<R['kind']>;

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

// Nearly all facts are grants and names. The hot functions call their descriptions directly, which V8 can inline.

export function idOf(ref: Ref): string {
  if (ref.kind === 'grant') return grant.id(ref);
  return isName(ref) ? anyName.id(ref) : descriptionOf(ref).id(ref);
}

/** The tenants that a fact belongs to, or stands between. */
export function partiesOf(fact: Fact): string[] {
  if (fact.kind === 'grant') return grant.parties(fact);
  return isName(fact) ? anyName.parties(fact) : descriptionOf(fact).parties(fact);
}

/** The tenants and names whose removal must delete or rewrite this fact, and the index entries that find it. */
export function anchorsOf(fact: Fact): string[] {
  const anchors = descriptionOf(fact).anchors(fact);
  // What mentions a role on a resource goes with the whole role too.
  const onResources = anchors.filter(isOnResource);
  return onResources.length === 0 ? anchors : [...new Set([...anchors, ...onResources.map(wholeOf)])];
}

/** The one tenant that may write a fact. None for the operator's. */
export function authorOf(fact: Fact): string | undefined {
  return descriptionOf(fact).author(fact);
}

/** Whether a tenant may be shown a fact. */
export function isShownTo(fact: Fact, tenant: string): boolean {
  return partiesOf(fact).includes(tenant) || descriptionOf(fact).exceptions.isHiddenFromStrangers !== undefined;
}

import type { Page } from '../../src/policy/shown/pages';
import type { Answer as AnswerOf, RouteId, Sent } from './http';

// What the admin API takes and sends, from the declarations of its operations.

export type { Page };

export type ItemOf<Id extends RouteId> = AnswerOf<Id> extends { items: (infer Item)[] } ? Item : never;

/** What a list can be asked, besides its tenant. */
export type QueryOf<Id extends RouteId> = Omit<Sent<Id>, 'tenant'>;
/** What can be chosen for a filter of a list. '' is for all. */
export type Filter<Id extends RouteId, Name extends keyof Sent<Id>> = NonNullable<Sent<Id>[Name]> | '';
export type PageQuery = QueryOf<'listTenants'>;

export type SiftedPage = AnswerOf<'listHolders'>;
export type Me = AnswerOf<'getMe'>;
export type Tenant = AnswerOf<'getTenant'>;
export type Catalog = AnswerOf<'getCatalog'>;

export type Trust = ItemOf<'listTrusts'>;
export type TrustType = Trust['type'];
export type TrustState = Trust['state'];
export type TrustRef = Pick<Trust, 'trustor' | 'trustee' | 'type'>;
export type Grant = ItemOf<'listGrants'>;
export type Share = ItemOf<'listShares'>;
export type User = AnswerOf<'getUser'>;
export type Member = ItemOf<'listMembers'>;
export type Sharing = ItemOf<'listSharedAttributes'>;
export type Invitation = Omit<ItemOf<'listInvitations'>, 'expired'>;
export type Key = Omit<ItemOf<'listKeys'>, 'expired'>;
export type ScimKey = Omit<ItemOf<'listScimKeys'>, 'expired'>;

/** Stands for names that this tenant is not shown. */
export type Hidden = SiftedPage['hidden'][number];
export type Explanation = AnswerOf<'explain'>;
export type Link = Exclude<Explanation['chain'][number], Hidden>;

export type Change = Sent<'applyChanges'>['changes'][number];
export type TrustUpdate = Omit<QueryOf<'updateTrust'>, 'trustee' | 'type'>;

export type Preview = Extract<AnswerOf<'applyChanges'>, { totals: object }>;
export type Effect = ItemOf<'listEffects'>;
export type Fact = NonNullable<Effect['after']>;
export type ScimGroup = ItemOf<'listScimGroups'>;
export type AccessChange = Preview['access'][number];
export type AuditEntry = ItemOf<'listAudit'>;
export type Answer = ItemOf<'listAnswers'>;

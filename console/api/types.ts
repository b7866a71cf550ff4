import type { z } from 'zod';
import type * as answers from '../../middleware/admin/schemas/answers';
import type * as changes from '../../middleware/admin/schemas/changes';

// What the admin API takes and sends, from the schemas that it is validated and documented by.

export interface Page<T = string> {
  items: T[];
  next?: string;
  total?: number;
}

export interface PageQuery {
  q?: string;
  after?: string;
  limit?: number;
  total?: boolean;
}

/** Stands for names that this tenant is not shown. */
export type Hidden = z.output<typeof answers.hidden>;
export type SiftedPage = z.output<typeof answers.siftedNames>;
export type Me = z.output<typeof answers.me>;
export type Tenant = z.output<typeof answers.tenant>;
export type Catalog = z.output<typeof answers.tenantCatalog>;

export type Trust = z.output<typeof answers.listedTrust>;
export type TrustType = Trust['type'];
export type TrustState = Trust['state'];
export type TrustRef = Pick<Trust, 'trustor' | 'trustee' | 'type'>;
export type Grant = z.output<typeof answers.listedGrant>;
export type User = z.output<typeof answers.user>;
export type Member = z.output<typeof answers.member>;
export type Sharing = z.output<typeof answers.sharing>;
export type Invitation = z.output<typeof answers.invitation>;
export type Key = z.output<typeof answers.key>;

export type Explanation = z.output<typeof answers.explanation>;
export type Link = Exclude<Explanation['chain'][number], Hidden>;

export type Change = z.output<typeof changes.change>;
export type TrustUpdate = z.output<z.ZodObject<typeof changes.trustUpdateFields>>;

export type Effect = z.output<typeof answers.effect>;
export type Fact = NonNullable<Effect['after']>;
export type ScimKey = z.output<typeof answers.scimKey>;
export type ScimGroup = z.output<typeof answers.scimGroup>;
export type Preview = z.output<typeof answers.preview>;
export type AccessChange = Preview['access'][number];
export type AuditEntry = z.output<typeof answers.auditEntry>;
export type Answer = z.output<typeof answers.listedAnswer>;

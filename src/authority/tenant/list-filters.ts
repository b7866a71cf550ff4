// The values that the lists' filters take. The admin API's schemas state the same ones.
import { TRUST_STATES } from '../../policy/facts/trusts';
import type { MemberSearch } from '../../policy/shown/members';
import type { TrustSearch } from '../../policy/shown/trusts';

export const GROUPS_OF_PEOPLE = ['own', 'guests', 'suspended', 'roleless'] as const satisfies MemberSearch['among'][];

export const TRUST_FILTERS = ['waiting', ...TRUST_STATES] as const satisfies TrustSearch['state'][];

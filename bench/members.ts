import type { Authority, Change, Tenant } from 'cttm';
import { range } from './workload';

const USERS_IN_CHANGE = 5_000;

/** Makes the tenant `t`, whose users are all members of `member#t`. */
export async function tenantWithMembers(authority: Authority, users: number, expiresAt?: Date): Promise<Tenant> {
  const tenant = await authority.createTenant('t');
  await tenant.create('member#t');
  for (let first = 0; first < users; first += USERS_IN_CHANGE) {
    await tenant.apply(
      range(USERS_IN_CHANGE).flatMap((at): Change[] => [
        { op: 'create', name: `user${first + at}@t` },
        { op: 'grant', what: 'member#t', to: `user${first + at}@t`, expiresAt },
      ]),
    );
  }
  return tenant;
}

// Tenants of 100 users with 10 grants each, which differ only in what is granted.
import { type Change, openAuthority } from 'cttm';
import { inGroups, range, roleName, tenantName, userName } from '../workload';
import { CATALOG, viewerOf } from './workload';

const [USERS, GRANTS_EACH, ROLES] = [100, 10, 20];

/** What a tenant's grant of some number gives. */
export const GRANTED = {
  memberships: (tenant: number, at: number): string => roleName(tenant, at % ROLES),
  'ten users on each project': (tenant: number, at: number): string => viewerOf(at % USERS, tenantName(tenant)),
  'one user on each project': (tenant: number, at: number): string => viewerOf(at, tenantName(tenant)),
};

export async function fillGrants(store: string, shape: keyof typeof GRANTED, grants: number): Promise<void> {
  const authority = await openAuthority({ store });
  await authority.defineCatalog(CATALOG);
  await inGroups(grants / (USERS * GRANTS_EACH), async (number) => {
    const tenant = await authority.createTenant(tenantName(number));
    const names = [
      ...range(USERS).map((at) => userName(number, at)),
      ...range(ROLES).map((at) => roleName(number, at)),
    ];
    await tenant.apply(names.map((name): Change => ({ op: 'create', name })));
    await tenant.apply(
      range(USERS * GRANTS_EACH).map((at): Change => {
        return { op: 'grant', what: GRANTED[shape](number, at), to: userName(number, Math.floor(at / GRANTS_EACH)) };
      }),
    );
  });
  await authority.close();
}

import type { Authority } from 'cttm';
import { inGroups, permissionName, roleName, tenantName, userName } from './workload';

/**
 * Tenant 0 is a provider, and the next ones are its partners. Each tenant's role 0 holds its permission 0, and nothing
 * holds permission 1. Each partner's role inherits the provider's, and has one member.
 */
export async function addPartners(
  authority: Authority,
  partners: number,
  memberOf: (partner: number) => string,
): Promise<void> {
  await inGroups(partners + 1, async (number) => {
    const [role, held, other] = [roleName(number, 0), permissionName(number, 0), permissionName(number, 1)];
    const tenant = await authority.createTenant(tenantName(number));
    await tenant.apply([role, held, other, userName(number, 0)].map((name) => ({ op: 'create', name })));
    await tenant.grant(held, { to: role });
  });
  await inGroups(partners, async (at) => {
    const [partner, role] = [tenantName(at + 1), roleName(at + 1, 0)];
    await authority.tenant(tenantName(0)).trust(partner, 'gamma', { scope: [roleName(0, 0)] });
    await authority.tenant(partner).apply([
      { op: 'grant', what: roleName(0, 0), to: role },
      { op: 'grant', what: role, to: memberOf(at + 1) },
    ]);
  });
}

import { type Authority, type CatalogDefinition, openAuthority } from 'cttm';
import type { Cliff, Figures } from '../cliffs';
import { atHome, catalogOf, populateWithCatalog } from '../catalog-workload';
import { cpuTimeOf } from '../race';
import { withStore } from '../scratch';
import { tenantName } from '../workload';

const RELEASE: CatalogDefinition = { ...catalogOf(2), roles: { viewer: { permissions: ['perm299'] } } };

/** One tenant has already given its viewers what the release gives to all. */
async function fill(authority: Authority, tenants: number): Promise<void> {
  await populateWithCatalog(authority, tenants, atHome);
  await authority.tenant(tenantName(0)).grant(`perm299%${tenantName(0)}`, { to: `viewer#${tenantName(0)}` });
}

async function measureOn(store: string): Promise<Figures> {
  const authority = await openAuthority({ store, onDemand: true });
  const nanoseconds = await cpuTimeOf(async () => {
    const { changes } = await authority.defineCatalog(RELEASE);
    if (changes.length !== 2) throw new Error('Wrong answer.');
    return 1;
  });
  await authority.close();
  return { 'CPU time, ms': nanoseconds / 1e6 };
}

export const cliff: Cliff = {
  when: 'with `onDemand`, a release adds a grant',
  unit: 'tenants',
  sizes: [1_000, 10_000],
  measure: (tenants) => withStore((authority) => fill(authority, tenants), measureOn),
};

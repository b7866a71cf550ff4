import { type CatalogDefinition, openAuthority } from 'cttm';
import { type Stalled, timeStalls } from './timing';
import { tenantName, userName } from './workload';

const catalogOf = (...permissions: string[]): CatalogDefinition => ({
  version: permissions.length,
  permissions,
  roles: { viewer: { permissions } },
});

/** Until a user holds the new permission. */
export async function catalogRelease(store: string): Promise<Stalled> {
  const authority = await openAuthority({ store });
  const [tenant, user] = [tenantName(0), userName(0, 0)];
  await authority.defineCatalog(catalogOf('read'));
  await authority.tenant(tenant).grant(`viewer#${tenant}`, { to: user });
  const stalled = await timeStalls(async () => {
    await authority.defineCatalog(catalogOf('read', 'print'));
    if (!(await authority.check(user, `print%${tenant}`))) throw new Error('The new permission is not held.');
  });
  await authority.close();
  return stalled;
}

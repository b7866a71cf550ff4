import type { Authority } from '../authority/authority';
import { localOf, sameName } from '../policy/facts/names';
import { DEFAULT_FIELDS } from '../policy/kinds/catalog';

/** The resource type that a permission is about, with the fields that hold its tenant and its ids. */
export async function typeAbout(
  authority: Authority,
  permission: string,
): Promise<{ name: string; tenantField: string; idFields: string[] } | undefined> {
  for (const [name, type] of Object.entries((await authority.catalog())?.resources ?? {})) {
    const isAbout = type.permissions?.some((each) => sameName(each, localOf(permission)));
    const { id, tenant, in: within = {} } = { ...DEFAULT_FIELDS, ...type };
    if (isAbout) return { name, tenantField: tenant, idFields: [id, ...Object.values(within)] };
  }
  return undefined;
}

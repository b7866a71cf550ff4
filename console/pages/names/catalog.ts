import { useLoad } from '../../api/hooks';
import { get } from '../../api/http';
import { fullName, isReserved } from '../../names';
import { useTenant } from '../../shell/tenant';

const fold = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

async function catalogNames(tenant: string): Promise<Set<string>> {
  const { permissions, roles, own = [] } = await get('getCatalog', { tenant });
  const names = new Set([
    ...permissions.map((each) => fold(fullName('permission', typeof each === 'string' ? each : each.name, tenant))),
    ...Object.keys(roles).map((name) => fold(fullName('role', name, tenant))),
  ]);
  for (const name of own) names.delete(fold(name));
  return names;
}

/** Tells whether the tenant cannot remove a name. It gives `undefined` until that is known. */
export function useIsBuiltIn(): (name: string) => boolean | undefined {
  const tenant = useTenant().name;
  const { data, error } = useLoad(() => catalogNames(tenant), [tenant]);
  // The server refuses a removal anyway, so a failure here need not take every button away.
  return (name) => isReserved(name) || (error ? false : data?.has(fold(name)));
}
